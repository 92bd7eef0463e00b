tecs_tests(coverage USES coverage engine native)
