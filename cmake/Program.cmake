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
