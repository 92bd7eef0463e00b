tecs_tests(simulink USES generators native pipeline project scenario)
