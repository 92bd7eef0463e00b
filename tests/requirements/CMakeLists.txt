tecs_tests(requirements USES requirements project support)
