# tecs-check has no path to src/, so it cannot share code with what it checks.
find_package(nlohmann_json REQUIRED)
find_library(Z3_LIBRARY z3 REQUIRED)
file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_executable(tecs-check ${sources})
target_link_libraries(tecs-check PRIVATE clang fmt::fmt nlohmann_json::nlohmann_json Threads::Threads ${Z3_LIBRARY})
# Beside tecs, which starts it.
set_target_properties(tecs-check PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
target_compile_options(tecs-check PRIVATE -O1)
add_dependencies(tecs tecs-check)
