tecs_module(ir USES support)
