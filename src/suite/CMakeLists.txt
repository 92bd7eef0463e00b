tecs_module(suite USES concrete)
