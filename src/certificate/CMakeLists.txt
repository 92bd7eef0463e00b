tecs_module(certificate COLD USES compare concrete coverage environment frontend ir project prove results scenario support)
