tecs_module(coverage COLD USES concrete frontend generators ir project support)
