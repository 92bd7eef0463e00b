file(GLOB sources CONFIGURE_DEPENDS tester/*.cpp)
list(FILTER sources EXCLUDE REGEX "/main\\.cpp$")
add_library(tecs_tester STATIC ${sources})
target_compile_options(tecs_tester PRIVATE -O1)
target_link_libraries(tecs_tester PUBLIC tecs_testing tecs_engine tecs_coverage tecs_minimize tecs_native ${CMAKE_DL_LIBS})

add_executable(soundness tester/main.cpp)
target_compile_options(soundness PRIVATE -O0)
target_link_libraries(soundness PRIVATE tecs_tester)
set_target_properties(soundness PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

tecs_tests(soundness USES concrete coverage engine minimize native pipeline prove report scenario support tester)
