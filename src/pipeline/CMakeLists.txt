tecs_module(pipeline COLD USES automata concrete coverage drivers engine ir minimize mutation native paths project report
  results scenario sources support)
