tecs_tests(engine USES minimize concrete coverage engine prove search support)
