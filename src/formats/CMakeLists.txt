tecs_module(formats COLD USES coverage concrete)
