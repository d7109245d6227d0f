# rapidity_dependencies: the system's libraries.
option(RAPIDITY_MPI "Use MPI, if it and a parallel HDF5 are there" ON)

find_package(OpenMP REQUIRED COMPONENTS C)
find_package(Lua 5.4 EXACT REQUIRED)
if(RAPIDITY_MPI)
  find_package(MPI COMPONENTS C)
endif()
set(HDF5_PREFER_PARALLEL ${MPI_C_FOUND})
find_package(HDF5 REQUIRED COMPONENTS C HL)

add_library(rapidity_dependencies INTERFACE)
target_include_directories(rapidity_dependencies SYSTEM INTERFACE ${LUA_INCLUDE_DIR} ${HDF5_INCLUDE_DIRS})
target_link_libraries(rapidity_dependencies INTERFACE
  OpenMP::OpenMP_C ${LUA_LIBRARIES} ${HDF5_HL_LIBRARIES} ${HDF5_LIBRARIES} m)

if(MPI_C_FOUND AND HDF5_IS_PARALLEL)
  set(RAPIDITY_HAS_MPI ON)
  target_link_libraries(rapidity_dependencies INTERFACE MPI::MPI_C)
  target_compile_definitions(rapidity_dependencies INTERFACE RAPIDITY_HAS_MPI)
endif()
