tecs_tests(mutation USES mutation)
