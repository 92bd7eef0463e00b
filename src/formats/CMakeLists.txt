find_package(nlohmann_json REQUIRED)
find_package(pugixml REQUIRED)
find_package(tomlplusplus REQUIRED)
tecs_module(formats COLD USES coverage concrete
  LIBRARIES nlohmann_json::nlohmann_json pugixml::pugixml tomlplusplus::tomlplusplus)
