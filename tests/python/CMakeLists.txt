# Python cannot load a sanitized library, so the solver's tests stay out of that pass.
rapidity_add_pytest(SLOW solver three yt)

if(TARGET rapidity_core_emulated AND NOT RAPIDITY_SANITIZE)
  rapidity_add_binding(rapidity_binding_emulated rapidity_core_emulated ${CMAKE_CURRENT_BINARY_DIR})
endif()
