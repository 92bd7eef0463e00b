tecs_tests(ir USES ir support)
