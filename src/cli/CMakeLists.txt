tecs_module(cli COLD USES engine formats native)
