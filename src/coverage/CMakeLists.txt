tecs_module(coverage COLD USES concrete generators ir project support)
