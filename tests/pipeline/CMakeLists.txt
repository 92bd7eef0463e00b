tecs_tests(pipeline USES cli results support)
add_dependencies(test_pipeline tecs)
