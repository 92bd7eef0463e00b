tecs_tests(causes USES causes pipeline results support)
