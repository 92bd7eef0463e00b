tecs_tests(results USES project results support)
