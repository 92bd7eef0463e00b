tecs_module(search USES symbolic concrete)
