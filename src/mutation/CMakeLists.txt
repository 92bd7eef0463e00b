tecs_module(mutation COLD USES coverage engine suite)
