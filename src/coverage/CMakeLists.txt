tecs_module(coverage COLD USES model)
