# The CUDA back end's own sources, compiled for the host against tests/emulator. None of it is installed.
#   rapidity_emulator        the emulator
#   rapidity_core_emulated   like rapidity_core, with the emulated device
#   NAME_tsan                the same with device code under ThreadSanitizer, in thorough builds without another
#   rapidity-emulated        the program
include(CheckLanguage)
check_language(CXX)
if(NOT CMAKE_CXX_COMPILER)
  message(STATUS "No C++ compiler was found: the CUDA emulator is not built")
  return()
endif()
enable_language(CXX)
set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
find_package(Threads REQUIRED)

set(emulator ${PROJECT_SOURCE_DIR}/tests/emulator)
file(GLOB emulator_sources CONFIGURE_DEPENDS ${emulator}/runtime/*.cpp)

# A source file has one language, so a C++ file includes each .cu file.
set(emulated_sources "")
foreach(source IN LISTS RAPIDITY_CUDA_SOURCES RAPIDITY_CUDA_ONCE)
  cmake_path(GET source STEM name)
  set(wrapper ${PROJECT_BINARY_DIR}/emulated/${name}.cpp)
  file(CONFIGURE OUTPUT ${wrapper} CONTENT "#include \"device/${name}.cu\" // NOLINT(bugprone-suspicious-include)\n")
  list(APPEND emulated_sources ${wrapper})
endforeach()
list(POP_BACK emulated_sources emulated_once)

function(rapidity_add_emulator suffix sanitizers)
  set(runtime rapidity_emulator${suffix})
  add_library(${runtime} STATIC ${emulator_sources})
  target_include_directories(${runtime} PUBLIC ${emulator} ${emulator}/include)
  target_link_libraries(${runtime} PUBLIC rapidity_flags Threads::Threads ${CMAKE_DL_LIBS})
  target_link_options(${runtime} INTERFACE LINKER:--export-dynamic) # device/context.h looks the driver up
  # The sanitizers watch the kernels, not the scheduler that all of their threads pass through.
  if(sanitizers MATCHES "address")
    target_compile_definitions(${runtime} PUBLIC EMULATOR_ASAN)
    set_source_files_properties(${emulator}/runtime/blocks.cpp ${emulator}/runtime/fiber.cpp
                                PROPERTIES COMPILE_OPTIONS "-O2;-fno-sanitize=all")
  elseif(sanitizers MATCHES "thread")
    target_compile_definitions(${runtime} PUBLIC EMULATOR_TSAN)
    target_compile_options(${runtime} INTERFACE -fsanitize=thread -g1)
    target_link_options(${runtime} INTERFACE -fsanitize=thread)
    set_source_files_properties(${emulator_sources} PROPERTIES COMPILE_OPTIONS -fno-sanitize=thread)
  endif()

  set(device rapidity_device_emulated${suffix})
  set(apart "")
  if(NOT suffix)
    set(apart APART)
  endif()
  rapidity_add_variants(${device} ${apart} SMALL ${emulated_sources})
  target_link_libraries(${device}_options INTERFACE ${runtime})
  target_compile_options(${device}_options INTERFACE -O1 ${RAPIDITY_OWN_FMA}) # -O2 takes twice as long to compile
  target_compile_definitions(${device}_options INTERFACE INLINE_AT_WILL)
  add_library(${device} STATIC ${emulated_once} ${${device}_objects} ${RAPIDITY_WARP_SOURCES})
  target_link_libraries(${device} PUBLIC ${runtime})
  add_library(rapidity_core_emulated${suffix} INTERFACE)
  target_link_libraries(rapidity_core_emulated${suffix} INTERFACE
    "$<LINK_GROUP:RESCAN,rapidity_host,${device}>" ${runtime} rapidity_dependencies)
endfunction()

rapidity_add_emulator("" "${RAPIDITY_SANITIZE}")

if(RAPIDITY_THOROUGH AND NOT RAPIDITY_SANITIZE)
  include(CheckLinkerFlag)
  set(CMAKE_REQUIRED_FLAGS -fsanitize=thread)
  check_linker_flag(CXX -fsanitize=thread RAPIDITY_HAS_TSAN)
  unset(CMAKE_REQUIRED_FLAGS)
  if(RAPIDITY_HAS_TSAN)
    rapidity_add_emulator(_tsan thread)
    # Older TSan runtimes cannot start under the address randomisation of newer kernels.
    execute_process(COMMAND setarch -R true RESULT_VARIABLE refused OUTPUT_QUIET ERROR_QUIET)
    if(refused EQUAL 0)
      set(RAPIDITY_TSAN_LAUNCHER setarch -R)
    endif()
  endif()
endif()

if(TARGET rapidity_cli)
  add_executable(rapidity-emulated)
  target_link_libraries(rapidity-emulated PRIVATE rapidity_cli rapidity_core_emulated)
endif()
