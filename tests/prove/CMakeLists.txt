tecs_tests(prove USES concrete coverage engine prove support symbolic)
