find_library(CADICAL cadical REQUIRED)
find_library(Z3_LIBRARY z3 REQUIRED)
tecs_module(logic USES ir support LIBRARIES ${CADICAL} ${Z3_LIBRARY})
