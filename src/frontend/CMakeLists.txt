tecs_module(frontend COLD USES ir)
