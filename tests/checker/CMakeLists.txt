find_package(nlohmann_json REQUIRED)
tecs_tests(checker USES project support LIBRARIES nlohmann_json::nlohmann_json)
add_dependencies(test_checker tecs)
