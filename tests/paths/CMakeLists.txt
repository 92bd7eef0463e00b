tecs_tests(paths USES concrete coverage engine minimize paths support)
