tecs_module(native COLD USES concrete frontend harness ir project support LIBRARIES llvm)
