tecs_module(causes USES automata concrete coverage environment ir results support)
