# rapidity_device: the CUDA back end, or the stand-in that says that this build has none.
add_library(rapidity_device STATIC ${PROJECT_SOURCE_DIR}/src/device/absent.c ${PROJECT_SOURCE_DIR}/src/device/warps.c)
target_link_libraries(rapidity_device PUBLIC rapidity_flags)
