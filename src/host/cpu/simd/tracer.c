/* What the sweep keeps for the tracer: the final mass fluxes, the X that each face wants, and the budgets. */
#include "backend/advection.h"
#include "cpu/simd/ring.h"

/* A row of faces along one axis. */
typedef struct {
    const scalar *X[STENCIL], *mass;
    scalar *wanted;
    int varying, column[VECTORS]; /* the vectors along which X varies */
} TracerRow;

INLINE void load_upwind_row(const scalar *const values[STENCIL], int column, real mass, real upwind[5]) {
    UNROLLED for (int k = 0; k < 5; k++) {
        upwind[k] = pick(positive(mass), load(values[k] + column), load(values[STENCIL - 1 - k] + column));
    }
}

/* Keeps the mass fluxes, and is done with the faces along which X is uniform. */
INLINE void begin_faces(Sweep *sweep, int axis, int64_t row, Range range, TracerRow *faces) {
    const Mesh *mesh = sweep->job->mesh;
    const int along = grid_axis_of(sweep, axis);
    const int64_t origin = sweep_origin(sweep, row), step = layout_step(&mesh->layout, along),
                  ahead = row_ahead(sweep, row + 2) - origin,
                  next = row_ahead(sweep, row + GHOSTS + 1) - origin;
    const scalar *X = sweep->now.plane[PLANE_TRACER] + origin;
    scalar *kept = mesh->tracer.mass[along] + origin, *wanted = mesh->tracer.face_tracer[along] + origin;
    const scalar *mass = sweep_cell(sweep, row, 0) + face_flux_offset(axis, MASS);
    int varying = 0;
    for (int column = range.first; column < range.end; column += LANES) {
        const real own = load(X + column);
        words different = {0};
        UNROLLED for (int k = -GHOSTS; k < GHOSTS; k++) {
            different |= bits_of(own) ^ bits_of(load(X + column + k * step));
        }
        store(kept + column, load(mass + column));
        store(wanted + column, own + 0);
        prefetch(kept + ahead + column);
        prefetch(wanted + ahead + column);
        if (axis)
            prefetch(X + next + column);
        faces->column[varying] = column;
        varying += !no_bits(different);
    }
    UNROLLED for (int k = 0; k < STENCIL; k++) {
        faces->X[k] = X + (k - GHOSTS) * step;
    }
    faces->mass = mass, faces->wanted = wanted, faces->varying = varying;
}

/* The steps of `advection_face` before the limit, each for all vectors in turn. */
INLINE void keep_faces(Sweep *sweep, int axis, int64_t row, Range range) {
    TracerRow faces;
    begin_faces(sweep, axis, row, range, &faces);
    const scalar span = tracer_span(&sweep->stage), mu = sweep->stage.mu[grid_axis_of(sweep, axis)];
    TracerWeights weights[VECTORS];
    Estimate estimates[VECTORS];
    real X[5], F[5];
    for (int n = 0; n < faces.varying; n++) {
        load_upwind_row(faces.X, faces.column[n], load(faces.mass + faces.column[n]), X);
        weights[n] = tracer_weights(span, X);
        estimates[n].plain = X[2];
    }
    for (int n = 0; n < faces.varying; n++)
        estimates[n] = tracer_estimate(span, estimates[n].plain, &weights[n]);
    const View view = view_make(sweep, axis, row, 0);
    const Line line = view_line(&view, axis, MASS);
    const Index first = sweep_index(sweep, row, 0);
    const Method method = sweep->method;
    for (int n = 0; n < faces.varying; n++) {
        const int column = faces.column[n];
        const real mass = load(faces.mass + column);
        load_upwind_row(faces.X, column, mass, X);
        load_upwind_row(line.F, column, mass, F);
        store(faces.wanted + column,
              tracer_correct(estimates[n], X, F, mass, mu,
                             face_correction(&method, axis, index_moved(first, 0, column))));
    }
}

/* A tile takes the low faces of its cells, and the block's last faces. */
void SIMD(tracer_faces)(Sweep *sweep, int axis, int64_t row) {
    const Layout *layout = &sweep->job->mesh->layout;
    if (axis == 1 && row == sweep->end_row && row < layout_cells(layout, grid_axis_of(sweep, 1)))
        return;
    for (Range run = {0, 0}; next_mixing_run(sweep->job, sweep_index(sweep, row, 0), sweep->columns, &run);)
        if (axis == 0)
            keep_faces(sweep, 0, row,
                       (Range){run.first, run.end + (sweep->tile.first.i + run.end == layout->nx)});
        else
            keep_faces(sweep, 1, row, run);
}

INLINE void keep_budgets(Sweep *sweep, int64_t row, Range range) {
    const Method method = sweep->method;
    const Layout layout = sweep->job->mesh->layout;
    const Planes now = sweep->now;
    const TracerPlanes planes = sweep->job->mesh->tracer;
    const Advection advection = {&method, &sweep->stage, &layout, &now, &planes};
    const RowFluxes faces = row_fluxes(sweep, &method, row);
    const Index first = sweep_index(sweep, row, 0);
    const int64_t ahead = row_ahead(sweep, row + 2);
    for (int column = range.first; column < range.end; column += LANES) {
        const Index index = index_moved(first, 0, column);
        const CellFluxes fluxes = load_cell_fluxes(&method, &faces, column);
        Around mass;
        UNROLLED for (int axis = 0; axis < MOMENTA; axis++) {
            mass.low[axis] = fluxes.low[axis].of[MASS];
            mass.high[axis] = fluxes.high[axis].of[MASS];
        }
        store_budget(&planes, layout_index(&layout, index), advection_budget(&advection, index, mass));
        prefetch(planes.room + ahead + column);
    }
}

void SIMD(tracer_budgets)(Sweep *sweep, int64_t row) {
    for (Range run = {0, 0}; next_mixing_run(sweep->job, sweep_index(sweep, row, 0), sweep->columns, &run);)
        keep_budgets(sweep, row, run);
}
