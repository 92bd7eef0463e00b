tecs_module(concrete USES ir)
