tecs_module(minimize USES concrete support)
