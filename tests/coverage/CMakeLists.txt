tecs_tests(coverage USES minimize concrete coverage engine native support)
