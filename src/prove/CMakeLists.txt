tecs_module(prove USES symbolic)
