tecs_tests(minimize USES coverage engine minimize pipeline support)
