tecs_tests(mutation USES ir mutation support)
