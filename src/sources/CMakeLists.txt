tecs_module(sources COLD USES frontend ir support LIBRARIES llvm)
