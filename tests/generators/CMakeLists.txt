tecs_tests(generators USES generators native pipeline project)
add_subdirectory(simulink)
