tecs_module(automata COLD USES ir support)
