# `cmake --install`, and the Debian package that `cpack` makes of the same files.

set(manuals ${PROJECT_BINARY_DIR}/tecs.1.gz ${PROJECT_BINARY_DIR}/tecs.bash)
add_custom_command(OUTPUT ${manuals} DEPENDS tecs
  COMMAND tecs man > tecs.1
  COMMAND gzip -9nf tecs.1
  COMMAND tecs completion > tecs.bash)
add_custom_target(manuals ALL DEPENDS ${manuals})

set_target_properties(tecs tecs-check PROPERTIES INSTALL_RPATH ${TECS_LLVM_ROOT}/lib)
install(TARGETS tecs tecs-check)
install(FILES ${PROJECT_BINARY_DIR}/tecs.1.gz DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
install(FILES ${PROJECT_BINARY_DIR}/tecs.bash DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions RENAME tecs)
install(FILES README.md CONTRIBUTING.md DESTINATION ${CMAKE_INSTALL_DOCDIR})
install(FILES LICENSE DESTINATION ${CMAKE_INSTALL_DOCDIR} RENAME copyright)
install(DIRECTORY docs examples DESTINATION ${CMAKE_INSTALL_DOCDIR})

set(CPACK_GENERATOR DEB)
set(CPACK_STRIP_FILES ON)
set(CPACK_PACKAGE_CONTACT "The tecs developers")
set(CPACK_PACKAGE_DESCRIPTION "Reads the C that SCADE and other generators write, and gives each coverage
objective a short test or a proof that none exists.")
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
# Beside the libraries: a compiler for the native replay, and Clang's own headers.
set(CPACK_DEBIAN_PACKAGE_DEPENDS "gcc | c-compiler, libc6-dev, libclang-common-19-dev")
# Sanitizers confirm findings, and dot draws state machines.
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "clang-19, libclang-rt-19-dev, graphviz")
# A program that uses the library links these too.
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "libcadical-dev, libclang-cpp19-dev, libfmt-dev, libpugixml-dev, libtomlplusplus-dev, \
llvm-19-dev, nlohmann-json3-dev, tcl-dev")
include(CPack)
