tecs_tests(minimize USES coverage engine minimize support)
