find_package(nlohmann_json REQUIRED)
find_package(tomlplusplus REQUIRED)
tecs_module(results COLD USES concrete coverage environment ir support
  LIBRARIES llvm nlohmann_json::nlohmann_json tomlplusplus::tomlplusplus)
