find_package(nlohmann_json REQUIRED)
tecs_tests(promises USES pipeline project support LIBRARIES nlohmann_json::nlohmann_json)
add_dependencies(test_promises tecs)
