tecs_module(pipeline COLD USES automata causes certificate compare concrete coverage drivers engine environment generators ir minimize mutation native paths project report
  requirements results scenario sources support)
