tecs_module(cli COLD USES coverage drivers engine ir minimize mutation native paths project report results scenario support)

add_executable(tecs main.cpp)
target_link_libraries(tecs PRIVATE tecs_cli)
set_target_properties(tecs PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
