tecs_tests(drivers USES concrete coverage drivers engine minimize paths support)

if(CMAKE_CXX_COMPILER_ID STREQUAL "Clang")
  # The readers are compiled again, with the fuzzer's instrumentation.
  add_executable(fuzz_ktest fuzz/ktest_fuzzer.cpp ${PROJECT_SOURCE_DIR}/src/drivers/ktest.cpp ${PROJECT_SOURCE_DIR}/src/drivers/import.cpp)
  target_compile_options(fuzz_ktest PRIVATE -O0 -fsanitize=fuzzer,address,undefined -fno-sanitize-recover=all)
  target_link_options(fuzz_ktest PRIVATE -fsanitize=fuzzer,address,undefined)
  target_link_libraries(fuzz_ktest PRIVATE tecs_drivers)
  add_test(NAME fuzz_ktest COMMAND fuzz_ktest -seed=1 -runs=20000 -max_len=200 -dict=${CMAKE_CURRENT_SOURCE_DIR}/fuzz/ktest.dict)
endif()
