# rapidity_core: the whole library with its inner symbols in reach, for the program and the tests.
add_library(rapidity_core INTERFACE)
target_link_libraries(rapidity_core INTERFACE
  "$<LINK_GROUP:RESCAN,rapidity_host,rapidity_device>" rapidity_flags rapidity_dependencies)

file(GLOB_RECURSE cli_sources CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/src/host/cli/*.c)
if(cli_sources)
  add_library(rapidity_cli OBJECT ${cli_sources})
  target_link_libraries(rapidity_cli PUBLIC rapidity_flags rapidity_dependencies)
  add_executable(rapidity)
  target_link_libraries(rapidity PRIVATE rapidity_cli rapidity_core)
endif()

# The program finds its data in ../share/rapidity once installed, and in share/rapidity beside it here.
file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/share/rapidity)
file(CREATE_LINK ${PROJECT_SOURCE_DIR}/cases ${PROJECT_BINARY_DIR}/share/rapidity/cases SYMBOLIC)
file(CREATE_LINK ${PROJECT_SOURCE_DIR}/python ${PROJECT_BINARY_DIR}/share/rapidity/python SYMBOLIC)
