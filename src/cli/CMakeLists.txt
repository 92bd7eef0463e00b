tecs_module(cli COLD USES coverage environment pipeline requirements results support)

add_executable(tecs main.cpp)
target_link_libraries(tecs PRIVATE tecs_cli)
set_target_properties(tecs PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
