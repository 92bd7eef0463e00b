tecs_tests(frontend USES native model)
