tecs_module(prove USES ir logic support symbolic)
# Its headers use llvm::BitVector.
target_link_libraries(tecs_prove PUBLIC llvm)
