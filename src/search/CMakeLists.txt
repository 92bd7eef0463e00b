tecs_module(search USES concrete ir logic support symbolic)
