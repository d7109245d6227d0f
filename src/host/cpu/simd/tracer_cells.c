/* The tracer's own pass, once all budgets are known: it limits the faces and advances the cells. These are
 * the last steps of `advection_face`, and `advection_cell`. */
#include "backend/advection.h"
#include "cpu/simd/ring.h"

/* Up to the face behind the range. */
INLINE void limit_x_faces(const Advection *advection, int64_t origin, Range range, int64_t ahead,
                          scalar *faces) {
    const TracerPlanes *planes = advection->planes;
    for (int column = range.first; column < range.end + LANES; column += LANES) {
        const int64_t at = origin + column;
        store(faces + column, column <= range.end
                                  ? advection_limit(advection, 0, at, load(planes->face_tracer[0] + at))
                                  : REAL(0.0));
        prefetch(planes->mass[0] + at + ahead);
        prefetch(planes->face_tracer[0] + at + ahead);
        prefetch(planes->room + at + ahead);
    }
}

INLINE void advance_tracer(const Advection *advection, const Pass *pass, Index first, Range range) {
    const Layout *layout = advection->layout;
    const TracerPlanes *planes = advection->planes;
    const int64_t origin = layout_index(layout, first),
                  ahead = first.j + 2 < layout->ny ? 2 * layout->pitch : 0;
    scalar along_x[TILE_COLUMNS + MARGIN];
    limit_x_faces(advection, origin, range, ahead, along_x);
    for (int column = range.first; column < range.end; column += LANES) {
        const int64_t at = origin + column;
        Around faces = faces_around(advection, planes->face_tracer, at);
        faces.low[0] = load(along_x + column), faces.high[0] = load(along_x + column + 1);
        UNROLLED for (int axis = 1; axis < MOMENTA; axis++) {
            if (!has_axis(advection->method, axis))
                continue;
            faces.low[axis] = advection_limit(advection, axis, at, faces.low[axis]);
            faces.high[axis] =
                advection_limit(advection, axis, at + layout_step(layout, axis), faces.high[axis]);
            prefetch(planes->mass[axis] + at + ahead);
            prefetch(planes->face_tracer[axis] + at + ahead);
        }
        prefetch(pass->now.plane[PLANE_D] + at + ahead);
        prefetch(pass->next.plane[PLANE_D] + at + ahead);
        prefetch(pass->start.plane[PLANE_TRACER] + at + ahead);
        prefetch(pass->now.plane[PLANE_TRACER] + at + ahead);
        prefetch(pass->next.plane[PLANE_TRACER] + at + ahead);
        store(pass->next.plane[PLANE_TRACER] + at,
              advection_unsettled(advection, index_moved(first, 0, column), faces,
                                  load(pass->start.plane[PLANE_TRACER] + at),
                                  load(pass->next.plane[PLANE_D] + at)));
    }
}

/* Gives columns that hold all that has changed. */
INLINE Range settle_tracer(const Pass *pass, int64_t origin, Range range) {
    Range changed = {0, 0};
    for (int column = range.first; column < range.end; column += LANES) {
        const real last = load(pass->now.plane[PLANE_TRACER] + origin + column);
        scalar *next = pass->next.plane[PLANE_TRACER] + origin + column;
        const real X = tracer_settle(&pass->stage, last, load(next));
        store(next, X);
        const unsigned lanes = lane_bits(unless(first_lanes(range.end - column), equal(X, last)));
        changed.first = changed.end ? changed.first : column;
        changed.end = lanes ? column + 32 - __builtin_clz(lanes) : changed.end;
    }
    return changed;
}

INLINE Sum add_tracer(const Advection *advection, const Pass *pass, Index first, int columns, Sum sum) {
    for (int column = 0; column < columns; column += LANES) {
        const Index index = index_moved(first, 0, column);
        const int64_t at = layout_index(advection->layout, index);
        const real density =
            total_density(advection->method, TOTAL_TRACER, load_conserved(pass->next.plane + PLANE_D, at),
                          load(pass->next.plane[PLANE_TRACER] + at));
        sum = sum_add(sum, pass->bins[TOTAL_TRACER],
                      widened(pick(first_lanes(columns - column), density, REAL(0.0))) *
                          cell_volume(advection->method, index));
    }
    return sum;
}

void SIMD(tracer_cells)(const Job *job, Tile tile, void *workspace, StepReport *report) {
    (void)workspace;
    const Pass pass = *job->pass;
    const Method method = job->mesh->plan->method;
    const Layout layout = job->mesh->layout;
    const TracerPlanes planes = job->mesh->tracer;
    const Advection advection = {&method, &pass.stage, &layout, &pass.now, &planes};
    const int columns = (int)(tile.end.i - tile.first.i);
    Sum sum = {{0}, {0}};
    Box woken = {0};
    FOR_EACH_VECTOR (first, tile, TILE_COLUMNS) {
        for (Range run = {0, 0}; next_mixing_run(job, first, columns, &run);) {
            advance_tracer(&advection, &pass, first, run);
            const Range changed = settle_tracer(&pass, layout_index(&layout, first), run);
            if (changed.end > 0)
                quiet_wake(job->mixing, index_moved(first, 0, changed.first), changed.end - changed.first,
                           MIXING_REACH, &woken);
        }
        if (pass.bins)
            sum = add_tracer(&advection, &pass, first, columns, sum);
    }
    sum_report(sum, report->sums[TOTAL_TRACER]);
}
