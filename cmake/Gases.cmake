# Every header in src/physics/gases is a gas. This lists them in gas_list.h, so that a new gas is one new file.
file(GLOB gas_headers CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/src/physics/gases/*.h)
set(gas_includes "")
set(gas_entries "")
foreach(header IN LISTS gas_headers)
  cmake_path(GET header STEM gas)
  string(REPLACE "_" "-" gas_name ${gas})
  string(TOUPPER ${gas} gas_constant)
  string(APPEND gas_includes "#include \"physics/gases/${gas}.h\"\n")
  string(APPEND gas_entries " X(GAS_${gas_constant}, ${gas}_enthalpy, \"${gas_name}\")")
endforeach()
file(CONFIGURE OUTPUT ${PROJECT_BINARY_DIR}/generated/gas_list.h CONTENT
  "/* Written by cmake/Gases.cmake. */\n${gas_includes}#define FOR_EACH_GAS(X)${gas_entries}\n")
