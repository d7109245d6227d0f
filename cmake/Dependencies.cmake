# rapidity_dependencies: the system's libraries.
option(RAPIDITY_MPI "Use MPI, if it and a parallel HDF5 are there" ON)

find_package(OpenMP REQUIRED COMPONENTS C)
find_package(Lua 5.4 EXACT REQUIRED)
find_path(CJSON_INCLUDE_DIR cjson/cJSON.h REQUIRED)
find_library(CJSON_LIBRARY cjson REQUIRED)

if(RAPIDITY_MPI)
  find_package(MPI COMPONENTS C)
endif()
set(HDF5_PREFER_PARALLEL ${MPI_C_FOUND})
find_package(HDF5 1.10 REQUIRED COMPONENTS C HL)

add_library(rapidity_dependencies INTERFACE)
target_include_directories(rapidity_dependencies SYSTEM INTERFACE
  ${LUA_INCLUDE_DIR} ${HDF5_INCLUDE_DIRS} ${CJSON_INCLUDE_DIR} ${CJSON_INCLUDE_DIR}/cjson)
target_link_libraries(rapidity_dependencies INTERFACE
  OpenMP::OpenMP_C ${LUA_LIBRARIES} ${HDF5_HL_LIBRARIES} ${HDF5_LIBRARIES} ${CJSON_LIBRARY} m)

# HDF5_IS_PARALLEL comes from an option that HDF5 2 renamed, so ask the header. It is asked each time, in case the
# build has been pointed to another HDF5.
include(CheckSymbolExists)
block()
  set(CMAKE_REQUIRED_INCLUDES ${HDF5_INCLUDE_DIRS})
  set(CMAKE_REQUIRED_LIBRARIES ${HDF5_LIBRARIES}) # imported targets bring their own folders
  set(CMAKE_TRY_COMPILE_TARGET_TYPE STATIC_LIBRARY)
  unset(RAPIDITY_PARALLEL_HDF5 CACHE)
  check_symbol_exists(H5_HAVE_PARALLEL H5pubconf.h RAPIDITY_PARALLEL_HDF5)
endblock()

set(RAPIDITY_HAS_MPI OFF)
if(RAPIDITY_PARALLEL_HDF5)
  # A parallel HDF5's headers include mpi.h, whether we use MPI or not.
  find_package(MPI REQUIRED COMPONENTS C)
  target_link_libraries(rapidity_dependencies INTERFACE MPI::MPI_C)
  target_compile_definitions(rapidity_dependencies INTERFACE OMPI_SKIP_MPICXX MPICH_SKIP_MPICXX)
  if(RAPIDITY_MPI)
    set(RAPIDITY_HAS_MPI ON)
    target_compile_definitions(rapidity_dependencies INTERFACE RAPIDITY_HAS_MPI)
  endif()
elseif(RAPIDITY_MPI AND MPI_C_FOUND)
  message(STATUS "MPI is not used, because this HDF5 is not parallel (Debian: libhdf5-openmpi-dev)")
endif()
