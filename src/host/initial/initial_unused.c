/* Warns of a velocity that is taken as zero, and names what else the file holds. */
#include "initial/initial_unused.h"

static bool lacks(const InitialData *data, int axis) {
    /* The profile of a sphere can only move along its radius. */
    if (axis == 1 && data->geometry == RAP_SPHERICAL && data->cells[1] == 1 && !data->along_y)
        return false;
    return data->fields[MEMBER_VX + axis] == NO_NAME && data->fields[MEMBER_UX + axis] == NO_NAME;
}

bool unused_matters(const InitialData *data) {
    return lacks(data, 0) || lacks(data, 1);
}

void unused_warn(InitialData *data, const bool nonzero[MOST_NAMES], bool frame) {
    if (!unused_matters(data))
        return;
    bool unused[MOST_NAMES] = {0}, any = false;
    for (int n = 0; n < data->name_count; n++) {
        unused[n] = nonzero[n] && !data_reads(data, n) && !data->ignored[n];
        any = any || unused[n];
    }
    if (!any && !frame)
        return;
    const bool x = lacks(data, 0), both = x && lacks(data, 1);
    const char *missing = both ? "vx and vy" : x ? "vx" : "vy";
    data_warn(data, "initial.file: %s %s taken as zero%s%s. %s %s%s", missing, both ? "are" : "is",
              any ? ", and the file has data that are not used: " : "",
              any ? data_some_names(data, unused).text : "",
              frame ? "Start from a snapshot, or from a frame whose frames.fields include"
                    : "If a velocity is among them, give it in units of c as",
              missing, frame ? "" : "; if not, give zeros under that name to say so");
}
