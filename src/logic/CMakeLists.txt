find_library(CADICAL cadical REQUIRED)
tecs_module(logic USES ir LIBRARIES ${CADICAL})
