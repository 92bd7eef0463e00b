# cmake -DFOLDER=<a module's folder> -DUSES=<modules> -P CheckIncludes.cmake
# Fails if a file in the folder includes a header of a module that is not listed.
cmake_minimum_required(VERSION 3.25)
get_filename_component(module ${FOLDER} NAME)
file(GLOB_RECURSE files ${FOLDER}/*.cpp ${FOLDER}/*.h)
foreach(file IN LISTS files)
  file(STRINGS ${file} lines REGEX "^#include \"[a-z_]+/")
  foreach(line IN LISTS lines)
    string(REGEX REPLACE "^#include \"([a-z_]+)/.*" "\\1" used "${line}")
    if(NOT used STREQUAL module AND NOT used IN_LIST USES)
      message(SEND_ERROR "${file}: ${line}: ${module} does not list ${used} under USES in its CMakeLists.txt")
    endif()
  endforeach()
endforeach()
