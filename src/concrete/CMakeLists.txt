tecs_module(concrete USES ir support)
