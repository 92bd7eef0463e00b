tecs_module(model COLD USES frontend)
