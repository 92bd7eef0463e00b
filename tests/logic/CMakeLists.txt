find_library(Z3 z3 REQUIRED)
tecs_tests(logic USES ir logic support LIBRARIES ${Z3})
