tecs_module(harness COLD USES frontend sources support)
