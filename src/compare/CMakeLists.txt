tecs_module(compare COLD USES concrete engine ir logic prove scenario support symbolic)
