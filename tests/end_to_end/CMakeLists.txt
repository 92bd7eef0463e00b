find_package(nlohmann_json REQUIRED)
tecs_tests(end_to_end USES project results support LIBRARIES nlohmann_json::nlohmann_json)
add_dependencies(test_end_to_end tecs tecs-check)
