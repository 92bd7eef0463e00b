tecs_module(cli COLD USES coverage environment pipeline requirements results support)

add_executable(tecs main.cpp)
target_link_libraries(tecs PRIVATE tecs_cli)
# Clang and the SAT solver spend a seventh of a run in the C library's malloc. A sanitizer brings its own.
if(NOT TECS_SANITIZE AND NOT TECS_SANITIZE_THREADS)
  find_library(MIMALLOC mimalloc REQUIRED)
  target_link_libraries(tecs PRIVATE ${MIMALLOC})
endif()
set_target_properties(tecs PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
