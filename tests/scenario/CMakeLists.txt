tecs_tests(scenario USES project scenario support)

# For scripts/fuzz. The readers are compiled again here, so that the rest needs no second build.
if(CMAKE_CXX_COMPILER_ID STREQUAL Clang)
  set(readers calibrations.cpp commands.cpp csv_reader.cpp ports.cpp scalars.cpp session.cpp values.cpp)
  list(TRANSFORM readers PREPEND ${PROJECT_SOURCE_DIR}/src/scenario/)
  add_executable(fuzz_scenarios EXCLUDE_FROM_ALL fuzz/scenarios.cpp ${readers})
  target_compile_definitions(fuzz_scenarios PRIVATE _GLIBCXX_ASSERTIONS)
  target_compile_options(fuzz_scenarios PRIVATE -O0 -fsanitize=fuzzer,address,undefined -fno-sanitize-recover=all)
  target_link_options(fuzz_scenarios PRIVATE -fsanitize=fuzzer,address,undefined)
  target_link_libraries(fuzz_scenarios PRIVATE tecs_testing tecs_scenario tecs_project)
endif()
