tecs_tests(engine USES concrete coverage engine prove search support symbolic)
