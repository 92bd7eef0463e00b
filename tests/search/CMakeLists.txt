tecs_tests(search USES concrete coverage engine search support)
