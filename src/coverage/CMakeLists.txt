tecs_module(coverage COLD USES ir project support)
