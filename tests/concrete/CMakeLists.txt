tecs_tests(concrete USES concrete coverage native project support)
