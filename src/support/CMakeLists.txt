tecs_module(support)
