# The shared library, and what `cmake --install` puts where. The installed tree can be moved as a whole.
# pip takes only the component "runtime", and copies the Python package itself.
include(CMakePackageConfigHelpers)
set(packaging ${PROJECT_SOURCE_DIR}/packaging)

# The objects that hold the public functions; the linker takes whatever else they need from rapidity_core.
add_library(rapidity_shared SHARED $<TARGET_OBJECTS:rapidity_host> $<TARGET_OBJECTS:rapidity_device>)
target_link_libraries(rapidity_shared PRIVATE rapidity_core)
target_include_directories(rapidity_shared INTERFACE $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_link_options(rapidity_shared PRIVATE LINKER:--version-script=${packaging}/exports.map)
# Before 1.0, a minor release may add members to the public structs.
set_target_properties(rapidity_shared PROPERTIES
  OUTPUT_NAME rapidity EXPORT_NAME rapidity LINK_DEPENDS ${packaging}/exports.map
  VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR})

if(TARGET rapidity)
  # On a cluster, HDF5 and MPI lie where the loader does not look.
  if(NOT DEFINED CMAKE_INSTALL_RPATH_USE_LINK_PATH)
    set_target_properties(rapidity rapidity_shared rapidity_binding PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)
  endif()
  install(TARGETS rapidity COMPONENT runtime)
endif()
install(TARGETS rapidity_shared EXPORT Rapidity)
install(DIRECTORY include/rapidity TYPE INCLUDE)

# The program looks for these in ../share/rapidity, whatever CMAKE_INSTALL_DATADIR is.
cmake_path(GET CMAKE_INSTALL_BINDIR PARENT_PATH base_folder)
cmake_path(APPEND base_folder share rapidity OUTPUT_VARIABLE data_folder)
cmake_path(APPEND base_folder lib rapidity OUTPUT_VARIABLE binding_folder)
install(DIRECTORY cases DESTINATION ${data_folder} COMPONENT runtime USE_SOURCE_PERMISSIONS)
install(FILES python/launch.py DESTINATION ${data_folder}/python COMPONENT runtime)
install(DIRECTORY python/rapidity DESTINATION ${data_folder}/python PATTERN __pycache__ EXCLUDE)
install(TARGETS rapidity_binding DESTINATION ${binding_folder} COMPONENT runtime)

install(FILES ${packaging}/rapidity.bash DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions RENAME rapidity)
configure_file(${packaging}/rapidity.1.in packaging/rapidity.1 @ONLY)
install(FILES ${PROJECT_BINARY_DIR}/packaging/rapidity.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
install(FILES README.md CITATION.cff TYPE DOC OPTIONAL)
install(DIRECTORY docs examples TYPE DOC)

set(cmake_folder ${CMAKE_INSTALL_LIBDIR}/cmake/Rapidity)
install(EXPORT Rapidity NAMESPACE Rapidity:: FILE RapidityConfig.cmake DESTINATION ${cmake_folder})
write_basic_package_version_file(packaging/RapidityConfigVersion.cmake COMPATIBILITY SameMajorVersion)
install(FILES ${PROJECT_BINARY_DIR}/packaging/RapidityConfigVersion.cmake DESTINATION ${cmake_folder})

cmake_path(RELATIVE_PATH CMAKE_INSTALL_FULL_INCLUDEDIR BASE_DIRECTORY ${CMAKE_INSTALL_FULL_LIBDIR}
  OUTPUT_VARIABLE headers_from_library)
configure_file(${packaging}/rapidity.pc.in packaging/rapidity.pc @ONLY)
install(FILES ${PROJECT_BINARY_DIR}/packaging/rapidity.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)
