find_package(nlohmann_json REQUIRED)
find_package(pugixml REQUIRED)
tecs_module(generators COLD USES automata frontend harness ir sources support
  LIBRARIES nlohmann_json::nlohmann_json pugixml::pugixml)
