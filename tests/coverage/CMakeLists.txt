tecs_tests(coverage USES minimize concrete coverage engine generators native support)
