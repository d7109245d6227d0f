# A project of its own, built against an installed Rapidity.
cmake_minimum_required(VERSION 3.16)
project(RapidityExample LANGUAGES C)

find_package(Rapidity 0.1 REQUIRED)
add_executable(wave wave.c)
target_link_libraries(wave PRIVATE Rapidity::rapidity m)
