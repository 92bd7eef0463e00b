# tecs_tester(<folder> <program> <library>...) makes the library tecs_<folder>, and the program from its main.cpp.
function(tecs_tester folder program)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${folder}/*.cpp)
  list(FILTER sources EXCLUDE REGEX "/main\\.cpp$")
  add_library(tecs_${folder} STATIC ${sources})
  target_link_libraries(tecs_${folder} PUBLIC tecs_soundness_common ${ARGN})
  add_executable(${program} ${folder}/main.cpp)
  target_compile_options(${program} PRIVATE -O0)
  target_link_libraries(${program} PRIVATE tecs_${folder})
  set_target_properties(${program} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
endfunction()

file(GLOB common CONFIGURE_DEPENDS common/*.cpp)
add_library(tecs_soundness_common STATIC ${common})
target_compile_options(tecs_soundness_common PRIVATE -O0)
target_link_libraries(tecs_soundness_common PUBLIC tecs_testing ${CMAKE_DL_LIBS})

tecs_tester(single_file soundness tecs_concrete tecs_engine tecs_native tecs_pipeline tecs_prove tecs_results)
target_compile_options(tecs_single_file PRIVATE -O1)

# It knows tecs only as a program, and links none of its analysis.
find_package(nlohmann_json REQUIRED)
tecs_tester(whole_program soundness-whole nlohmann_json::nlohmann_json)
target_compile_options(tecs_whole_program PRIVATE -O0)

tecs_tests(soundness USES concrete coverage engine minimize native pipeline prove report scenario support single_file whole_program)
add_dependencies(test_soundness tecs)
