tecs_tests(symbolic USES concrete coverage logic support symbolic)
