tecs_module(native COLD USES model concrete)
