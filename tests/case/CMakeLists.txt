rapidity_add_tests()
rapidity_add_pytest()

# Turkish has a decimal comma, and its lower-case I is not i. Without the locale, the test is skipped.
find_program(LOCALEDEF localedef)
find_file(TURKISH_LOCALE tr_TR PATHS /usr/share/i18n/locales)
if(LOCALEDEF AND TURKISH_LOCALE)
  add_custom_command(OUTPUT test_tr/LC_NUMERIC COMMAND ${LOCALEDEF} -i tr_TR -f ISO-8859-9 ./test_tr)
  target_sources(test_locale PRIVATE test_tr/LC_NUMERIC)
  set_tests_properties(case.locale PROPERTIES ENVIRONMENT LOCPATH=${CMAKE_CURRENT_BINARY_DIR})
endif()
