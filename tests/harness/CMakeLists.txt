tecs_tests(harness USES native project support)
