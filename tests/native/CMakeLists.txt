tecs_tests(native USES native support)
