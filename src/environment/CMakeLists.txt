tecs_module(environment COLD USES concrete frontend generators harness ir sources support)
