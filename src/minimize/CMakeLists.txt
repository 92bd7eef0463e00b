tecs_module(minimize USES concrete ir support)
