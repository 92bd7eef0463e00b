find_library(CADICAL cadical REQUIRED)
tecs_module(logic USES ir support LIBRARIES ${CADICAL})
