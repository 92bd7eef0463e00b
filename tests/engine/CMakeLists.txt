tecs_tests(engine USES engine coverage)
