tecs_module(engine USES search prove suite)
