tecs_module(engine USES ir logic prove search support)
