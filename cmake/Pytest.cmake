# rapidity_add_pytest(): command-line tests. Their fixtures are in tests/conftest.py.

function(rapidity_python_imports result python)
  execute_process(COMMAND ${python} -c "import ${wanted_modules}" RESULT_VARIABLE failed OUTPUT_QUIET ERROR_QUIET)
  if(failed)
    set(${result} FALSE PARENT_SCOPE)
  endif()
endfunction()

# The first python3 on the PATH is often not the one that the system's packages are for.
set(wanted_modules "pytest, h5py")
find_program(RAPIDITY_PYTHON python3 VALIDATOR rapidity_python_imports DOC "The Python that runs the tests")
set(wanted_modules pytest)
find_program(RAPIDITY_PYTHON python3 VALIDATOR rapidity_python_imports)

# Each test_NAME.py of the calling folder becomes the test FOLDER.NAME with the label FOLDER.
# The NAMEs after SLOW also get the label "slow", which keeps them out of the sanitizers' pass.
# Those after THOROUGH are skipped without RAPIDITY_THOROUGH.
function(rapidity_add_pytest)
  cmake_parse_arguments(PARSE_ARGV 0 given "" "" "SLOW;THOROUGH")
  cmake_path(GET CMAKE_CURRENT_SOURCE_DIR FILENAME folder)
  file(GLOB scripts CONFIGURE_DEPENDS test_*.py)
  foreach(script IN LISTS scripts)
    cmake_path(GET script STEM stem)
    string(REGEX REPLACE "^test_" "" name ${stem})
    if(name IN_LIST given_THOROUGH AND NOT RAPIDITY_THOROUGH)
      add_test(NAME ${folder}.${name} COMMAND sh -c "echo 'skipped: it needs -DRAPIDITY_THOROUGH=ON'; exit 77")
    elseif(RAPIDITY_PYTHON)
      add_test(NAME ${folder}.${name} COMMAND ${RAPIDITY_PYTHON} -B -m pytest ${script})
    else()
      add_test(NAME ${folder}.${name} COMMAND sh -c "echo 'skipped: no python3 has pytest'; exit 77")
    endif()
    set(labels ${folder})
    if(name IN_LIST given_SLOW)
      list(APPEND labels slow)
    endif()
    set_tests_properties(${folder}.${name} PROPERTIES LABELS "${labels}" SKIP_RETURN_CODE 77
      ENVIRONMENT "RAPIDITY_BUILD=${PROJECT_BINARY_DIR};RAPIDITY_SANITIZE=${RAPIDITY_SANITIZE}")
  endforeach()
endfunction()
