find_package(GTest REQUIRED)
include(GoogleTest)
tecs_add_subdirectories()
