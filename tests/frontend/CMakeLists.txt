tecs_tests(frontend USES ir native pipeline project)
