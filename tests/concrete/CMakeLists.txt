tecs_tests(concrete USES concrete native model)
