tecs_module(prove USES ir logic support symbolic)
