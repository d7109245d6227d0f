/* Which fields a problem has. */
#ifndef RAPIDITY_SETTINGS_PRESENCE_H
#define RAPIDITY_SETTINGS_PRESENCE_H

#include <rapidity/solver.h>

static inline bool settings_have_field(const rap_settings *settings, rap_field field) {
    if (field == RAP_FIELD_MZ || field == RAP_FIELD_VZ)
        return rap_settings_resolve(settings).vz;
    return field != RAP_FIELD_TRACER || settings->tracer;
}

#endif
