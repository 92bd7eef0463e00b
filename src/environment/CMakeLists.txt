tecs_module(environment COLD USES ir support)
