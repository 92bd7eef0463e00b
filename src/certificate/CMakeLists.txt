tecs_module(certificate COLD USES concrete coverage environment frontend ir project prove results scenario support)
