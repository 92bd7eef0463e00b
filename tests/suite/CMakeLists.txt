tecs_tests(suite USES engine coverage)
