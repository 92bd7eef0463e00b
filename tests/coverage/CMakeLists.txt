tecs_tests(coverage USES concrete coverage engine native support)
