# tecs_module(<name> [COLD] [USES <module>...] [LIBRARIES <library>...])
# Makes the library tecs_<name> from the calling folder. Its files may include only the modules under USES.
# A COLD module is outside every inner loop, and trades a little speed for a quicker build.
function(tecs_module name)
  cmake_parse_arguments(ARG "COLD" "" "USES;LIBRARIES" ${ARGN})
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
  file(GLOB_RECURSE headers CONFIGURE_DEPENDS *.h)
  add_custom_command(OUTPUT includes.checked COMMENT "Checking the includes of ${name}" VERBATIM
    DEPENDS ${sources} ${headers} CMakeLists.txt ${PROJECT_SOURCE_DIR}/cmake/CheckIncludes.cmake
    COMMAND ${CMAKE_COMMAND} -DFOLDER=${CMAKE_CURRENT_SOURCE_DIR} "-DUSES=${ARG_USES}"
            -P ${PROJECT_SOURCE_DIR}/cmake/CheckIncludes.cmake
    COMMAND ${CMAKE_COMMAND} -E touch includes.checked)
  list(FILTER sources EXCLUDE REGEX "/main\\.cpp$")
  list(TRANSFORM ARG_USES PREPEND tecs_)
  add_library(tecs_${name} STATIC ${sources} includes.checked)
  target_include_directories(tecs_${name} PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/src>)
  target_link_libraries(tecs_${name} PUBLIC ${ARG_USES} fmt::fmt Threads::Threads PRIVATE ${ARG_LIBRARIES})
  if(ARG_COLD)
    target_compile_options(tecs_${name} PRIVATE -O1)
  endif()
endfunction()

# tecs_tests(<name> [USES <module>...] [LIBRARIES <library>...])
# Makes the test program test_<name> from the calling folder.
function(tecs_tests name)
  cmake_parse_arguments(ARG "" "" "USES;LIBRARIES" ${ARGN})
  file(GLOB sources CONFIGURE_DEPENDS *.cpp)
  list(TRANSFORM ARG_USES PREPEND tecs_)
  add_executable(test_${name} ${sources})
  target_compile_options(test_${name} PRIVATE -O0)
  target_link_libraries(test_${name} PRIVATE tecs_testing ${ARG_USES} ${ARG_LIBRARIES} GTest::gtest_main GTest::gmock)
  gtest_discover_tests(test_${name} DISCOVERY_MODE PRE_TEST DISCOVERY_TIMEOUT 60)
endfunction()

function(tecs_add_subdirectories)
  file(GLOB lists CONFIGURE_DEPENDS */CMakeLists.txt)
  foreach(list IN LISTS lists)
    get_filename_component(folder ${list} DIRECTORY)
    add_subdirectory(${folder})
  endforeach()
endfunction()
