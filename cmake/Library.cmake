# Installs the library, so that another project can use find_package(tecs) and link tecs::tecs.
include(CMakePackageConfigHelpers)
include(GNUInstallDirs)

# These go below include/tecs, and their own #include lines get that prefix. They may include no other header of
# tecs or of a library, so that nothing private becomes public by accident.
set(public_headers
  coverage/criterion.h coverage/requirement.h drivers/tool.h environment/environment.h requirements/files.h
  sources/options.h support/error.h
  ir/fault.h ir/invariant.h ir/naming.h ir/program.h ir/scalar.h ir/type.h ir/verdict.h
  pipeline/exit_status.h pipeline/inspection.h pipeline/place.h pipeline/result.h pipeline/settings.h pipeline/tecs.h
  pipeline/comparison.h results/comparison.h
  pipeline/batch/generate_all.h pipeline/batch/merge.h pipeline/batch/project_result.h
  results/changes.h results/project_results.h results/record.h results/reliance.h results/review.h
  results/shard.h results/tally.h results/words.h)
set(staged ${PROJECT_BINARY_DIR}/include/tecs)
foreach(header IN LISTS public_headers)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS src/${header})
  file(STRINGS src/${header} lines REGEX "^#include (\"|<[^>]*[./])")
  foreach(line IN LISTS lines)
    string(REGEX REPLACE "^#include .(.*).$" "\\1" included "${line}")
    if(NOT included IN_LIST public_headers)
      message(SEND_ERROR "src/${header} is installed, so it may include only the standard library and the headers "
                         "that cmake/Library.cmake lists, and not ${included}")
    endif()
  endforeach()
  file(READ src/${header} text)
  string(REPLACE "#include \"" "#include \"tecs/" text "${text}")
  string(REPLACE pipeline/tecs.h tecs.h name ${header})
  file(WRITE ${staged}/${name} "${text}")
  get_filename_component(folder ${name} DIRECTORY)
  install(FILES ${staged}/${name} DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/tecs/${folder} COMPONENT library)
endforeach()

# The modules are static libraries, so each one that the pipeline needs is installed with it.
set(libraries llvm clang)
set(waiting tecs_pipeline)
while(waiting)
  list(POP_FRONT waiting library)
  if(NOT library IN_LIST libraries)
    list(APPEND libraries ${library})
    get_target_property(used ${library} LINK_LIBRARIES)
    list(FILTER used INCLUDE REGEX "^tecs_")
    list(APPEND waiting ${used})
  endif()
endwhile()

set_target_properties(tecs_pipeline PROPERTIES EXPORT_NAME tecs)
target_compile_features(tecs_pipeline INTERFACE cxx_std_20)
set(package ${CMAKE_INSTALL_LIBDIR}/cmake/tecs)
install(TARGETS ${libraries} EXPORT tecsTargets ARCHIVE DESTINATION ${CMAKE_INSTALL_LIBDIR}/tecs COMPONENT library
        INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(EXPORT tecsTargets NAMESPACE tecs:: DESTINATION ${package} COMPONENT library)
write_basic_package_version_file(tecsConfigVersion.cmake COMPATIBILITY SameMinorVersion)
install(FILES cmake/tecsConfig.cmake ${PROJECT_BINARY_DIR}/tecsConfigVersion.cmake DESTINATION ${package}
        COMPONENT library)
