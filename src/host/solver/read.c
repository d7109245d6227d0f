/* What a caller can read from a solver. */
#include "backend/planes.h"
#include "solver/request.h"
#include "support/error.h"

#include <stdlib.h>

enum { CHUNK_CELLS = 1 << 18 }; /* derived fields are made from this many cells at a time */

const char *rap_field_name(rap_field field) {
    static const char *const names[] = {"D", "mx", "my", "E", "p", "tracer", "rho", "vx", "vy", "tau"};
    return (size_t)field < sizeof names / sizeof *names ? names[field] : NULL;
}

static int64_t least(int64_t a, int64_t b) {
    return a < b ? a : b;
}

/* `part` is whole rows, or a piece of one row. */
static rap_status derive_part(rap_solver *solver, rap_field field, rap_block part, double *buffer,
                              double *values, rap_error *error) {
    const int64_t cells = part.nx * part.ny;
    double *planes[FLOW_PLANES];
    for (int plane = 0; plane < FLOW_PLANES; plane++) {
        planes[plane] = buffer + plane * cells;
        TRY(solver->choice.backend->fetch(solver->self, plane, part, planes[plane], error));
    }
    for (int64_t at = 0; at < cells; at++) {
        const Cell cell = load_cell(planes, at);
        const Primitive primitive = cell_primitive(cell);
        values[at] = field == RAP_FIELD_E     ? total_energy(cell.U)
                     : field == RAP_FIELD_RHO ? primitive.rho
                     : field == RAP_FIELD_VX  ? primitive.vx
                                              : primitive.vy;
    }
    return RAP_OK;
}

static rap_status derive(rap_solver *solver, rap_field field, double *values, rap_error *error) {
    const rap_block block = solver->plan.block;
    const int64_t width = least(block.nx, CHUNK_CELLS), height = least(block.ny, CHUNK_CELLS / width);
    double *buffer = malloc((size_t)(FLOW_PLANES * width * height) * sizeof *buffer);
    if (!buffer)
        return FAIL(error, RAP_NO_MEMORY, "there is no memory to read %s", rap_field_name(field));
    rap_status status = RAP_OK;
    for (int64_t j = 0; j < block.ny && status == RAP_OK; j += height)
        for (int64_t i = 0; i < block.nx && status == RAP_OK; i += width) {
            const rap_block part = {i, j, least(width, block.nx - i), least(height, block.ny - j)};
            status = derive_part(solver, field, part, buffer, values + j * block.nx + i, error);
        }
    free(buffer);
    return status;
}

rap_status rap_solver_read(rap_solver *solver, rap_field field, double *values, rap_error *error) {
    if (!rap_field_name(field))
        return FAIL(error, RAP_BAD_INPUT, "there is no field number %d", (int)field);
    if (field == RAP_FIELD_TRACER && !solver->plan.method.tracer)
        return FAIL(error, RAP_BAD_INPUT, "this problem has no tracer");
    const int plane = field_plane(field);
    if (plane < 0)
        return derive(solver, field, values, error);
    const rap_block whole = {0, 0, solver->plan.block.nx, solver->plan.block.ny};
    return solver->choice.backend->fetch(solver->self, plane, whole, values, error);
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
