cmake_minimum_required(VERSION 3.25)
project(Rapidity VERSION 0.2.0 LANGUAGES C
        DESCRIPTION "Special relativistic hydrodynamics with hybrid WENO schemes")

if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "The kind of build" FORCE)
endif()

option(RAPIDITY_TESTS "Build the tests, if cmocka is there" ON)
option(RAPIDITY_WERROR "Treat warnings as errors" OFF)
set(RAPIDITY_SANITIZE "" CACHE STRING "Sanitizers to build with, such as address,undefined or thread")

set(CMAKE_INSTALL_DOCDIR share/doc/rapidity CACHE STRING "Where the manual is installed")
include(GNUInstallDirs)
include(cmake/Flags.cmake)
include(cmake/Dependencies.cmake)
include(cmake/Gases.cmake)
include(cmake/Library.cmake)
include(cmake/Cuda.cmake)
include(cmake/Program.cmake)
include(cmake/Install.cmake)
include(cmake/Package.cmake)

if(RAPIDITY_TESTS)
  include(cmake/CudaEmulator.cmake)
  enable_testing()
  add_subdirectory(tests)
endif()
include(cmake/NoFastMath.cmake)
