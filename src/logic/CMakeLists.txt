find_library(CADICAL cadical REQUIRED)
tecs_module(logic USES support LIBRARIES ${CADICAL})
