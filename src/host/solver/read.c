/* What a caller can read from a solver. */
#include "solver/fields.h"
#include "solver/request.h"
#include "support/error.h"

#include <stdlib.h>

enum { CHUNK_CELLS = 1 << 18 }; /* derived fields are made from this many cells at a time */

const char *rap_field_name(rap_field field) {
    static const char *const names[] = {"D",   "mx", "my", "E",   "p",  "tracer",
                                        "rho", "vx", "vy", "tau", "mz", "vz"};
    return (size_t)field < sizeof names / sizeof *names ? names[field] : NULL;
}

static int64_t least(int64_t a, int64_t b) {
    return a < b ? a : b;
}

static double derived_value(Cell cell, rap_field field) {
    const Primitive gas = cell_primitive(cell);
    return field == RAP_FIELD_E     ? total_energy(cell.U)
           : field == RAP_FIELD_RHO ? gas.rho
                                    : gas.v[field == RAP_FIELD_VZ ? 2 : field - RAP_FIELD_VX];
}

static rap_status derive_part(rap_solver *solver, rap_field field, Box part, double *buffer, double *values,
                              rap_error *error) {
    const int64_t cells = box_count(part);
    double *planes[MAX_PLANES] = {NULL};
    for (int plane = 0; plane < PLANE_TRACER && has_plane(&solver->plan.method, plane); plane++) {
        planes[plane] = buffer + plane * cells;
        TRY(solver->choice.backend->fetch(solver->self, plane, part, planes[plane], error));
    }
    for (int64_t at = 0; at < cells; at++)
        values[at] = derived_value(cell_get(planes, at), field);
    return RAP_OK;
}

/* In parts of whole rows of one sheet, or of a piece of one row. */
static rap_status derive(rap_solver *solver, rap_field field, Box box, double *values, rap_error *error) {
    const int64_t width = least(box_extent(box).i, CHUNK_CELLS),
                  height = least(box_extent(box).j, CHUNK_CELLS / width);
    double *buffer = malloc((size_t)(FLOW_PLANES * width * height) * sizeof *buffer);
    if (!buffer)
        return FAIL(error, RAP_NO_MEMORY, "there is no memory to read %s", rap_field_name(field));
    rap_status status = RAP_OK;
    for (Index at = box.first; at.k < box.end.k; at.k++)
        for (at.j = box.first.j; at.j < box.end.j; at.j += height)
            for (at.i = box.first.i; at.i < box.end.i && status == RAP_OK; at.i += width) {
                const Box part = {
                    at, {least(at.i + width, box.end.i), least(at.j + height, box.end.j), at.k + 1}};
                status = derive_part(solver, field, part, buffer, values, error);
                values += box_count(part);
            }
    free(buffer);
    return status;
}

rap_status solver_read_part(rap_solver *solver, rap_field field, rap_block part, double *values,
                            rap_error *error) {
    if (!rap_field_name(field))
        return FAIL(error, RAP_BAD_INPUT, "there is no field number %d", (int)field);
    if (field == RAP_FIELD_TRACER && !solver->plan.method.tracer)
        return FAIL(error, RAP_BAD_INPUT, "this problem has no tracer");
    const Box box = {{part.i0, part.j0, part.k0}, {part.i0 + part.nx, part.j0 + part.ny, part.k0 + part.nz}};
    const int plane = field_plane(field);
    if (box_count(box) == 0)
        return RAP_OK;
    if (plane < 0)
        return derive(solver, field, box, values, error);
    if (has_plane(&solver->plan.method, plane))
        return solver->choice.backend->fetch(solver->self, plane, box, values, error);
    memset(values, 0, (size_t)box_count(box) * sizeof *values);
    return RAP_OK;
}

rap_status rap_solver_read(rap_solver *solver, rap_field field, double *values, rap_error *error) {
    const rap_block block = solver->plan.block;
    return solver_read_part(solver, field, (rap_block){0, 0, block.nx, block.ny, 0, block.nz}, values, error);
}

rap_status rap_solver_read_troubled(rap_solver *solver, uint8_t *faces, rap_error *error) {
    StepRequest request;
    TRY(request_make(solver, &request, error));
    return solver->choice.backend->flag(solver->self, &request, faces, error);
}

const char *rap_solver_warning(const rap_solver *solver, int index) {
    for (int n = 0; n < WARNINGS; n++)
        if (solver->warnings[n].message[0] && index-- == 0)
            return solver->warnings[n].message;
    return NULL;
}

const rap_progress *rap_solver_progress(const rap_solver *solver) {
    return &solver->progress;
}

const rap_info *rap_solver_info(const rap_solver *solver) {
    return &solver->info;
}

const rap_settings *rap_solver_settings(const rap_solver *solver) {
    return &solver->settings;
}
