/* The function `units`, through which a case declares its code units. */
#ifndef RAPIDITY_CASE_UNITS_H
#define RAPIDITY_CASE_UNITS_H

#include "settings/units.h"

#include <rapidity/case.h>

Units case_units(const rap_case *loaded);

#endif
