find_package(nlohmann_json REQUIRED)
tecs_tests(checker USES project support LIBRARIES checker nlohmann_json::nlohmann_json)
target_include_directories(test_checker PRIVATE ${PROJECT_SOURCE_DIR})
add_dependencies(test_checker tecs)
