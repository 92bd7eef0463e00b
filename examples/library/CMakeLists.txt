cmake_minimum_required(VERSION 3.25)
project(list_open LANGUAGES CXX)

find_package(tecs REQUIRED)
add_executable(list_open list_open.cpp)
target_link_libraries(list_open PRIVATE tecs::tecs)
