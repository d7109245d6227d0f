# The compiled part of the Python package. ctypes loads it, so building it needs no Python.
# The package looks for it in lib/rapidity beside share/rapidity, whatever CMAKE_INSTALL_LIBDIR is.
function(rapidity_add_binding target core folder)
  add_library(${target} MODULE ${PROJECT_SOURCE_DIR}/python/binding.c)
  target_link_libraries(${target} PRIVATE ${core})
  target_link_options(${target} PRIVATE LINKER:--exclude-libs,ALL)
  set_target_properties(${target} PROPERTIES PREFIX "" OUTPUT_NAME binding LIBRARY_OUTPUT_DIRECTORY ${folder})
endfunction()
rapidity_add_binding(rapidity_binding rapidity_core ${PROJECT_BINARY_DIR}/lib/rapidity)
