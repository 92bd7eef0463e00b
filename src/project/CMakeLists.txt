tecs_module(project COLD USES automata environment frontend generators harness ir sources support)
