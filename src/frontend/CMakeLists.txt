tecs_module(frontend COLD USES ir support LIBRARIES clang)
