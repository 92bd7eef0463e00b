tecs_module(mutation COLD USES concrete coverage engine ir minimize support symbolic)
