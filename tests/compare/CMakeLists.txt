find_package(nlohmann_json REQUIRED)
tecs_tests(compare USES project support LIBRARIES nlohmann_json::nlohmann_json)
add_dependencies(test_compare tecs)
