tecs_tests(machines USES coverage concrete)
