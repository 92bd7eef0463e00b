tecs_tests(environment USES environment pipeline project)
