tecs_tests(support USES support)
