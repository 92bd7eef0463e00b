tecs_tests(frontend USES ir native project)
