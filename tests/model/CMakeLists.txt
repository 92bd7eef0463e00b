tecs_tests(model USES native model)
