/* Warns of a velocity that is taken as zero, and names what else the file holds. */
#include "initial/initial_unused.h"

#include <stdio.h>
#include <string.h>

static bool lacks(const InitialData *data, int axis) {
    /* The profile of a sphere can only move along its radius. */
    if (axis == 1 && data->geometry == RAP_SPHERICAL && data->cells[1] == 1 && !data->along_y)
        return false;
    const bool along_z = data->grid->grid.nz && data->geometry == RAP_CARTESIAN &&
                         data_axis_starts(data, data->along_y ? 0 : 1, 'z');
    return (axis < 2 || data->solid || along_z) && !data_has_component(data, axis);
}

static int count_lacking(const InitialData *data) {
    int count = 0;
    for (int axis = 0; axis < DATA_AXES; axis++)
        count += lacks(data, axis);
    return count;
}

bool unused_matters(const InitialData *data) {
    return count_lacking(data) > 0;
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
    char missing[sizeof "vx, vy and vz"] = "";
    for (int axis = 0, left = count_lacking(data); axis < DATA_AXES; axis++)
        if (lacks(data, axis)) {
            const size_t used = strlen(missing);
            left--;
            (void)snprintf(missing + used, sizeof missing - used, "%sv%c",
                           !used  ? ""
                           : left ? ", "
                                  : " and ",
                           "xyz"[axis]);
        }
    data_warn(data, "initial.file: %s %s taken as zero%s%s. %s %s%s", missing,
              count_lacking(data) > 1 ? "are" : "is",
              any ? ", and the file has data that are not used: " : "",
              any ? data_some_names(data, unused).text : "",
              frame ? "Start from a snapshot, or from a frame whose frames.fields include"
                    : "If a velocity is among them, give it in units of c as",
              missing, frame ? "" : "; if not, give zeros under that name to say so");
}
