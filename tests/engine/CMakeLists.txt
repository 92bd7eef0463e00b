tecs_tests(engine USES concrete coverage engine support)
