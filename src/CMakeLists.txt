tecs_add_subdirectories()
