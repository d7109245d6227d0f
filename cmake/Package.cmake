# `cpack` in the build folder makes a Debian package. dpkg-shlibdeps reads its dependencies off the binaries.
set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_NAME rapidity)
set(CPACK_PACKAGE_CONTACT "The Rapidity project" CACHE STRING "The package's maintainer")
set(CPACK_PACKAGE_DESCRIPTION
  "Solves 1D, 2D and 3D relativistic flows at fifth order on CPUs, NVIDIA GPUs and MPI ranks.
Holds the program, the C library with its headers, and the shipped cases.")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS ON)
set(CPACK_DEBIAN_PACKAGE_CONTROL_STRICT_PERMISSION ON)
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "python3, python3-h5py, python3-matplotlib")
if(RAPIDITY_HAS_MPI)
  string(APPEND CPACK_DEBIAN_PACKAGE_RECOMMENDS ", openmpi-bin | mpich")
endif()
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "bash-completion, ffmpeg, hdf5-tools, paraview, python3-dask, python3-xarray")
include(CPack)
