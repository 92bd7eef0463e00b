tecs_tests(project USES native project support)
