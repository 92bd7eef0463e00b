tecs_module(coverage COLD USES concrete ir project support)
