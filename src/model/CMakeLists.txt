find_package(pugixml REQUIRED)
tecs_module(model COLD USES frontend LIBRARIES pugixml::pugixml llvm)
