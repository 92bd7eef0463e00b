tecs_module(frontend COLD USES ir LIBRARIES clang)
