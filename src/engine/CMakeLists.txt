tecs_module(engine USES concrete ir logic prove search support symbolic)
