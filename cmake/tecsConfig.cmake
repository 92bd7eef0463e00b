# Read by find_package(tecs). It gives the target tecs::tecs.
include(CMakeFindDependencyMacro)
find_dependency(Threads)
find_dependency(fmt)
find_dependency(nlohmann_json)
find_dependency(pugixml)
find_dependency(tomlplusplus)
include(${CMAKE_CURRENT_LIST_DIR}/tecsTargets.cmake)
