/* The code units that a case declares. */
#ifndef RAPIDITY_SETTINGS_UNITS_H
#define RAPIDITY_SETTINGS_UNITS_H

/* In cm, s and g/cm^3. All zero if there are none. */
typedef struct {
    double length, time, density;
} Units;

#endif
