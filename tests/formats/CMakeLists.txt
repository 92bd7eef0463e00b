tecs_tests(formats USES formats)
