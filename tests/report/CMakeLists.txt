tecs_tests(report USES report support)
