find_package(tomlplusplus REQUIRED)
tecs_module(requirements COLD USES concrete coverage ir minimize results support LIBRARIES tomlplusplus::tomlplusplus)
