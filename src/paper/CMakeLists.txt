tecs_module(paper COLD USES engine model)
