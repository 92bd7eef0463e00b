tecs_module(support LIBRARIES llvm)
