/* The directions of each geometry, by the names that people give them. */
#include "settings/velocity.h"

#include "support/words.h"

#include <stdio.h>

/* `axis` has a letter for each geometry: our axis in that direction, or '-' if there is none. */
static const struct {
    const char *name, *axis;
} directions[] = {
    {"", "xxx"},    {"x", "xxx"},     {"y", "yyy"},  {"z", "zy-"},   {"r", "-xx"},
    {"rad", "-xx"}, {"theta", "--y"}, {"th", "--y"}, {"phi", "---"}, {"ph", "---"},
    {"x1", "xxx"},  {"x2", "yyy"},    {"x3", "z--"}, /* PLUTO's cylindrical axes are r, z */
    {"1", "xxx"},   {"2", "y-y"},     {"3", "zy-"},  /* those of Athena++ are r, phi, z */
};

static const char *after(const char *text, const char *start) {
    for (; *start; start++, text++)
        if (letter_lower(*text) != *start)
            return NULL;
    return text + (*text == '_');
}

static VelocityAdvice advise(char letter, char axis, rap_geometry geometry) {
    static const char *const axes[][3] = {[RAP_CARTESIAN] = {"Cartesian", "x", "y"},
                                          [RAP_CYLINDRICAL] = {"cylindrical", "r", "z"},
                                          [RAP_SPHERICAL] = {"spherical", "r", "theta"}};
    char lead[40] = "there is no such component.";
    if (axis != '-')
        (void)snprintf(lead, sizeof lead, "did you mean '%c%c'?", letter, axis);
    VelocityAdvice advice;
    (void)snprintf(advice.text, sizeof advice.text, "%s In %s geometry %cx is along %s and %cy is along %s%s",
                   lead, axes[geometry][0], letter, axes[geometry][1], letter, axes[geometry][2],
                   geometry == RAP_CARTESIAN
                       ? ", and the third component is along z"
                       : "; there is no rotation about the axis, for which use a 3D Cartesian grid");
    return advice;
}

char velocity_axis(const char *name, rap_geometry geometry) {
    static const char *const starts[] = {"velocity", "vel", "v", "u"};
    for (size_t s = 0; s < sizeof starts / sizeof starts[0]; s++) {
        const char *direction = after(name, starts[s]);
        for (size_t d = 0; direction && d < sizeof directions / sizeof directions[0]; d++)
            if (words_equal(direction, directions[d].name))
                return directions[d].axis[geometry];
    }
    return 0;
}

VelocityAdvice velocity_advice(const char *name, rap_geometry geometry) {
    const char axis = velocity_axis(name, geometry);
    return axis ? advise(letter_lower(name[0]), axis, geometry) : (VelocityAdvice){""};
}
