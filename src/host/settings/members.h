/* The members of a state, under the names that case files and files of initial data give them. */
#ifndef RAPIDITY_SETTINGS_MEMBERS_H
#define RAPIDITY_SETTINGS_MEMBERS_H

#include <rapidity/problem.h>

enum {
    MEMBER_RHO,
    MEMBER_P,
    MEMBER_VX,
    MEMBER_VY,
    MEMBER_VZ,
    MEMBER_UX,
    MEMBER_UY,
    MEMBER_UZ,
    MEMBER_TRACER,
    MEMBERS
};

static inline const char *member_name(int member) {
    static const char *const names[MEMBERS] = {"rho", "p", "vx", "vy", "vz", "ux", "uy", "uz", "tracer"};
    return names[member];
}

static inline rap_state state_of_members(const double values[MEMBERS]) {
    return (rap_state){.rho = values[MEMBER_RHO],
                       .vx = values[MEMBER_VX],
                       .vy = values[MEMBER_VY],
                       .p = values[MEMBER_P],
                       .ux = values[MEMBER_UX],
                       .uy = values[MEMBER_UY],
                       .tracer = values[MEMBER_TRACER],
                       .vz = values[MEMBER_VZ],
                       .uz = values[MEMBER_UZ]};
}

#endif
