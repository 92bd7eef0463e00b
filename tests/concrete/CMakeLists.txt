tecs_tests(concrete USES concrete coverage native model)
