tecs_module(paths COLD USES automata concrete engine ir logic symbolic)
