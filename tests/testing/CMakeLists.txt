file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_library(tecs_testing STATIC ${sources})
target_compile_options(tecs_testing PRIVATE -O0)
target_include_directories(tecs_testing PUBLIC ${PROJECT_SOURCE_DIR}/tests)
target_link_libraries(tecs_testing PUBLIC tecs_support)
set_source_files_properties(paths.cpp PROPERTIES COMPILE_DEFINITIONS
  "TECS_SOURCE_DIR=\"${PROJECT_SOURCE_DIR}\";TECS_BINARY_DIR=\"${PROJECT_BINARY_DIR}\"")
