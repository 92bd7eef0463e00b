tecs_module(symbolic USES logic ir)
