tecs_tests(results USES project results scenario support)
