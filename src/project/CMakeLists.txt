tecs_module(project COLD USES automata frontend generators harness ir sources support)
