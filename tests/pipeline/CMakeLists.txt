tecs_tests(pipeline USES pipeline)
