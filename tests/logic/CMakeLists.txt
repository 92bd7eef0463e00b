tecs_tests(logic USES ir logic support LIBRARIES ${Z3_LIBRARY})
