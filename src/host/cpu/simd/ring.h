/* A thread's state while it takes one tile through a stage.
 *
 * The tile's rows pass through a ring that stays in cache: cells, their physical fluxes and the numerical
 * fluxes of their low faces. Its planes lie a constant distance apart, so one pointer reaches all of a row.
 * Columns are counted from the tile's first.
 *
 * The ring knows two axes: 0 along a row, and 1 from row to row. A brick passes through it twice. First its
 * rows follow each other along z, and the fluxes of those faces are kept. Then each sheet is swept like a 2D
 * tile. */
#ifndef RAPIDITY_CPU_SIMD_RING_H
#define RAPIDITY_CPU_SIMD_RING_H

#include "cpu/simd/reduce.h"
#include "physics/sharp.h"

enum { RING_ROWS = 8, MARGIN = MESH_ALIGNMENT, VECTORS = TILE_COLUMNS / LANES + 1 };
/* Behind a row's cells lies one vector for gathered ones. */
enum { SPARE_COLUMN = TILE_COLUMNS + 2 * MARGIN, SPAN = SPARE_COLUMN + 3 * MARGIN };

/* Offsets in a row. Cell and face fluxes are turned. */
enum {
    AT_PRESSURE = 0,
    AT_STATE = SPAN,
    AT_FLUX = AT_STATE + COMPONENTS * SPAN,     /* the components, for each axis */
    AT_SPEED = AT_FLUX + 2 * COMPONENTS * SPAN, /* for the local splitting, one for each axis */
    AT_OFFER = AT_SPEED + 2 * SPAN,             /* see shock_front.h; only where `offering` says so */
    AT_FACE_FLUX = AT_OFFER + SPAN,             /* the components, for each axis */
    ROW_SIZE = AT_FACE_FLUX + 2 * COMPONENTS * SPAN
};

/* Columns [first, end); `first` starts a vector. */
typedef struct {
    int first, end;
} Range;

/* A bit for each lane of a stencil's rows. */
#if REAL_LANES > 8
__extension__ typedef unsigned __int128 History;
#else
typedef uint64_t History;
#endif

/* Troubled faces that wait for a full vector, oldest first. */
typedef struct {
    int count;
    int64_t oldest;      /* the first one's row */
    int face[2 * LANES]; /* as a `ring_index` */
    scalar per_width[2 * LANES];
} Queue;

/* The vectors of a row that hold troubled faces. */
typedef struct {
    int count, column[VECTORS];
    unsigned lanes[VECTORS];
    int kept[VECTORS]; /* see converted.h */
} Batch;

/* What is known of a vector of faces so far, under `sharp`. */
typedef struct {
    real third;
    Compression compression;
    SharpFace face;
    SharpVariables q[2]; /* the increments, and then the variables on the face */
    StateRoots roots[2];
    FaceState states[2];
    Fan fan;
    Contact contact;
} SharpParts;

enum { SHARP_PLANES = sizeof(SharpCell) / sizeof(real) };

typedef struct {
    _Alignas(64) scalar ring[RING_ROWS * ROW_SIZE];
    /* The cells as a `SharpCell` along y, for each row of the ring, and last those of one row along x. */
    scalar sharp[RING_ROWS + 1][SHARP_PLANES * SPAN];
    SharpParts parts[VECTORS];     /* of a batch; too large for some stacks */
    uint64_t converted[RING_ROWS]; /* a `column_bit` for what is there of a row */
    Method method;
    Stage stage;
    const Job *job;
    StepReport *report;
    Tile tile;
    int columns;
    int row_axis;                      /* of the grid */
    int64_t first_row, end_row, sheet; /* along that axis, and along the remaining one */
    Planes now;                        /* with the momentum along `row_axis` as my */
    /* For each vector of y faces, the lanes of the last pairs of rows that were steep, or may have been. */
    History history[VECTORS];
    Range differing[RING_ROWS]; /* see uniform.h: where each row differs from the one below */
    Range offering[RING_ROWS]; /* the columns outside of which no cell of a row makes an offer; `first` may be
                                  -1 */
    /* A `column_bit` wherever a pair may be steep: along x by row, and along y around the last faces found.
     */
    uint64_t steep_x[RING_ROWS], steep_y;
    bool turbulent[2];   /* by axis: many vectors of the last row were troubled throughout */
    Box woken;           /* see quiet_wake */
    bool may_hold_front; /* of a brick */
    Queue queue[2];
    Reduction reduction;
    _Alignas(64) scalar z_fluxes[]; /* of a brick */
} Sweep;

/* The grid's axis for one of the ring's. */
INLINE int grid_axis_of(const Sweep *sweep, int axis) {
    return MOMENTA == 3 && axis ? sweep->row_axis : axis;
}

INLINE bool finds_z_faces(const Sweep *sweep) {
    return grid_axis_of(sweep, 1) == 2;
}

INLINE Index sweep_index(const Sweep *sweep, int64_t row, int column) {
    const int64_t i = sweep->tile.first.i + column;
    return finds_z_faces(sweep) ? (Index){i, sweep->sheet, row}
                                : (Index){i, row, MOMENTA == 3 ? sweep->sheet : 0};
}

/* Where the tile's part of a row begins in a plane. */
INLINE int64_t sweep_origin(const Sweep *sweep, int64_t row) {
    return layout_index(&sweep->job->mesh->layout, sweep_index(sweep, row, 0));
}

/* A row of a brick's z faces holds the components of one vector after another. */
INLINE scalar *z_fluxes_at(Sweep *sweep, Index face) {
    const Index first = sweep->tile.first;
    const int64_t columns = (int64_t)(sweep->columns + LANES - 1) / LANES * LANES;
    return sweep->z_fluxes +
           ((face.k - first.k) * (sweep->tile.end.j - first.j) + face.j - first.j) * columns * COMPONENTS;
}

INLINE int ring_index(int row, int column) {
    return (row & (RING_ROWS - 1)) * ROW_SIZE + MARGIN + column;
}

INLINE scalar *sweep_cell(Sweep *sweep, int64_t row, int column) {
    return sweep->ring + (row & (RING_ROWS - 1)) * ROW_SIZE + MARGIN + column;
}

/* One bit for every MARGIN columns, from those before the tile on. */
INLINE uint64_t column_bit(int64_t column, bool set) {
    return (uint64_t)set << (uint64_t)(column + MARGIN) / MARGIN;
}

/* Cell k of the stencil of a face. */
INLINE const scalar *stencil_cell(Sweep *sweep, int axis, int64_t row, int column, int k) {
    return axis ? sweep_cell(sweep, row + k - GHOSTS, column) : sweep_cell(sweep, row, column) + (k - GHOSTS);
}

INLINE int state_offset(int axis, int c) {
    return AT_STATE + SPAN * component_turned(c, axis);
}

INLINE int flux_offset(int axis, int c) {
    return AT_FLUX + SPAN * (COMPONENTS * axis + c);
}

INLINE int speed_offset(int axis) {
    return AT_SPEED + SPAN * axis;
}

INLINE int face_flux_offset(int axis, int c) {
    return AT_FACE_FLUX + SPAN * (COMPONENTS * axis + c);
}

/* Where the cells of a vector of faces lie. */
typedef struct {
    const scalar *cell[STENCIL];
} View;

INLINE View view_make(Sweep *sweep, int axis, int64_t row, int column) {
    View view;
    UNROLLED for (int k = 0; k < STENCIL; k++) {
        view.cell[k] = stencil_cell(sweep, axis, row, column, k);
    }
    return view;
}

INLINE View view_moved(const View *view, int64_t columns) {
    View moved;
    UNROLLED for (int k = 0; k < STENCIL; k++) {
        moved.cell[k] = view->cell[k] + columns;
    }
    return moved;
}

INLINE real view_lambda(const View *view, int axis, bool local, scalar global) {
    if (!local)
        return REAL(global);
    real lambda = load(view->cell[0] + speed_offset(axis));
    UNROLLED for (int k = 1; k < STENCIL; k++) {
        lambda = larger(load(view->cell[k] + speed_offset(axis)), lambda);
    }
    return lambda;
}

INLINE Line view_line(const View *view, int axis, int c) {
    Line line;
    UNROLLED for (int k = 0; k < STENCIL; k++) {
        line.U[k] = view->cell[k] + state_offset(axis, c);
        line.F[k] = view->cell[k] + flux_offset(axis, c);
    }
    return line;
}

INLINE Stencil view_stencil(const View *view, int axis, real lambda) {
    Stencil stencil;
    UNROLLED for (int c = 0; c < COMPONENTS; c++) {
        stencil.of[c] = view_line(view, axis, c);
    }
    UNROLLED for (int k = 0; k < STENCIL; k++) {
        stencil.p[k] = view->cell[k] + AT_PRESSURE;
    }
    stencil.lambda = lambda;
    return stencil;
}

INLINE Stencil sweep_stencil(Sweep *sweep, int axis, int64_t row, int column) {
    const View view = view_make(sweep, axis, row, column);
    return view_stencil(
        &view, axis,
        view_lambda(&view, axis, sweep->method.local, sweep->stage.speed[grid_axis_of(sweep, axis)]));
}

INLINE Cell load_ring_cell(const scalar *at) {
    Cell cell;
    UNROLLED for (int c = 0; c < COMPONENTS; c++) {
        cell.U.of[c] = load(at + state_offset(0, c));
    }
    cell.p = load(at + AT_PRESSURE);
    return cell;
}

INLINE Conserved load_face_flux(const scalar *face, int axis) {
    Conserved flux;
    UNROLLED for (int c = 0; c < COMPONENTS; c++) {
        flux.of[c] = load(face + face_flux_offset(axis, c));
    }
    return flux;
}

INLINE void store_face_flux(scalar *face, int axis, Conserved flux) {
    UNROLLED for (int c = 0; c < COMPONENTS; c++) {
        store(face + face_flux_offset(axis, c), flux.of[c]);
    }
}

INLINE void blend_face_flux(scalar *face, int axis, mask which, Conserved flux) {
    UNROLLED for (int c = 0; c < COMPONENTS; c++) {
        scalar *at = face + face_flux_offset(axis, c);
        store(at, pick(which, flux.of[c], load(at)));
    }
}

/* Where the final fluxes around a row's cells lie. */
typedef struct {
    const scalar *cells, *above, *z_low, *z_high;
} RowFluxes;

INLINE RowFluxes row_fluxes(Sweep *sweep, const Method *method, int64_t row) {
    const Index first = sweep_index(sweep, row, 0);
    const bool brick = has_axis(method, 2);
    return (RowFluxes){sweep_cell(sweep, row, 0), sweep_cell(sweep, row + 1, 0),
                       brick ? z_fluxes_at(sweep, first) : NULL,
                       brick ? z_fluxes_at(sweep, index_moved(first, 2, 1)) : NULL};
}

INLINE CellFluxes load_cell_fluxes(const Method *method, const RowFluxes *row, int column) {
    const scalar *cell = row->cells + column;
    CellFluxes fluxes = {{load_face_flux(cell, 0), load_face_flux(cell, 1)},
                         {load_face_flux(cell + 1, 0), load_face_flux(row->above + column, 1)}};
    UNROLLED for (int c = 0; c < COMPONENTS; c++) {
        if (!has_axis(method, 2))
            continue;
        const int at = column * COMPONENTS + c * LANES;
        fluxes.low[LAST].of[c] = load(row->z_low + at);
        fluxes.high[LAST].of[c] = load(row->z_high + at);
    }
    return fluxes;
}

/* As `sweep_origin`, but a row beyond the block gives its last. */
INLINE int64_t row_ahead(const Sweep *sweep, int64_t row) {
    const Layout *layout = &sweep->job->mesh->layout;
    const int64_t last =
        layout_cells(layout, grid_axis_of(sweep, 1)) - 1 + (layout->dimensions > 1 ? GHOSTS : 0);
    return sweep_origin(sweep, row < last ? row : last);
}

/* Where the tile's part of that row begins in each plane. */
INLINE Planes planes_ahead(const Sweep *sweep, Planes state, int64_t row) {
    UNROLLED for (int plane = 0; plane < FLOW_PLANES; plane++) {
        state.plane[plane] += row_ahead(sweep, row);
    }
    return state;
}

/* A core can wait for only about ten cache lines at a time, so the rows that a sweep is about to read and
 * write are asked for a few planes in each of its long loops. */
INLINE void prefetch(const scalar *at) {
    __builtin_prefetch(at, 0, 2);
}

INLINE void prefetch_planes(const Planes *ahead, int first, int end, int64_t column) {
    UNROLLED for (int plane = first; plane < end; plane++) {
        prefetch(ahead->plane[plane] + column);
    }
}

/* Moves `run` on to the next stretch in which the tracer varies, among so many columns from `first` on. False
 * if there is none. Other threads may be waking more. */
INLINE bool next_mixing_run(const Job *job, Index first, int columns, Range *run) {
    const uint8_t *blocks = mixing_block(job->mixing, first);
    const int count = (columns + QUIET_COLUMNS - 1) / QUIET_COLUMNS;
    int low = (run->end + QUIET_COLUMNS - 1) / QUIET_COLUMNS;
    while (low < count && !__atomic_load_n(blocks + low, __ATOMIC_RELAXED))
        low++;
    int high = low;
    while (high < count && __atomic_load_n(blocks + high, __ATOMIC_RELAXED))
        high++;
    *run = (Range){low * QUIET_COLUMNS, high < count ? high * QUIET_COLUMNS : columns};
    return low < count;
}

/* In a row of the tile. */
INLINE int sweep_faces(const Sweep *sweep, int axis) {
    return sweep->columns + (axis == 0);
}

/* rows.c */
void SIMD(load_row)(Sweep *sweep, int64_t row);

/* faces.c: the fluxes of one row's x faces, or of FACE_ROWS_AT_ONCE rows of y faces. Those of troubled
 * faces may still wait in the queue. */
void SIMD(faces_x)(Sweep *sweep, int64_t row, Range range);
void SIMD(faces_y)(Sweep *sweep, int64_t row, Range range);

/* troubled.c: takes a batch of any scheme but `sharp`; finishes the faces that wait. */
void SIMD(troubled_batch)(Sweep *sweep, int axis, int64_t row, const Batch *batch);
void SIMD(troubled_flush)(Sweep *sweep, int axis);

/* sharp.c: solves a batch where it lies. */
void SIMD(sharp_batch)(Sweep *sweep, int axis, int64_t row, Batch *batch);

/* fronts.c: in 2D the offers of a row's cells, from the rows beside it; and what a row's faces take of them.
 */
bool SIMD(brick_may_hold_front)(const Sweep *sweep);
void SIMD(find_offers)(Sweep *sweep, int64_t row);
void SIMD(take_offers)(Sweep *sweep, int axis, int64_t row);

/* finish.c: makes the fluxes of a row's faces final. */
void SIMD(finish_x)(Sweep *sweep, int64_t row);
void SIMD(finish_y)(Sweep *sweep, int64_t row);

/* tracer.c: keeps what the tracer needs of a row's final faces, and of its cells. */
void SIMD(tracer_faces)(Sweep *sweep, int axis, int64_t row);
void SIMD(tracer_budgets)(Sweep *sweep, int64_t row);

/* update.c: a row of cells, from the fluxes of its faces. */
void SIMD(update_row)(Sweep *sweep, int64_t row);

#endif
