tecs_module(symbolic USES ir logic support)
