# tecs-check has no path to src/, so it cannot share code with what it checks.
find_package(nlohmann_json REQUIRED)
find_library(Z3_LIBRARY z3 REQUIRED)
file(GLOB sources CONFIGURE_DEPENDS *.cpp)
list(FILTER sources EXCLUDE REGEX "/main\\.cpp$")
add_library(checker STATIC ${sources})
target_link_libraries(checker PUBLIC clang fmt::fmt Threads::Threads PRIVATE nlohmann_json::nlohmann_json ${Z3_LIBRARY})
target_compile_options(checker PRIVATE -O1)

add_executable(tecs-check main.cpp)
target_link_libraries(tecs-check PRIVATE checker)
target_compile_options(tecs-check PRIVATE -O1)
# Beside tecs, which starts it.
set_target_properties(tecs-check PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
add_dependencies(tecs tecs-check)
