tecs_module(drivers COLD USES engine ir paths project support)
