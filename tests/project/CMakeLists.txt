tecs_tests(project USES cli)
add_dependencies(test_project tecs)
