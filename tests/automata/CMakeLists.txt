tecs_tests(automata USES concrete coverage support)
