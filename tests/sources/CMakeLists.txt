tecs_tests(sources USES ir native project sources)
