/* A state that gives its specific enthalpy in place of its pressure. */
#ifndef RAPIDITY_SETTINGS_ENTHALPY_H
#define RAPIDITY_SETTINGS_ENTHALPY_H

#include <rapidity/settings.h>

/* The pressure at which the settings' gas has the enthalpy h. Refuses an h that is not above 1. */
rap_status enthalpy_to_pressure(const rap_settings *settings, double rho, double h, double *p,
                                rap_error *error);

#endif
