#include "lattice/ghosts.h"

#include "solver/carry.h"
#include "solver/edges.h"
#include "team/team.h"

/* Planes of one element size, and how many layers of their ghost cells are wanted. */
typedef struct {
    char *plane[MAX_PLANES];
    int count, layers;
    size_t element;
} Bundle;

size_t ghosts_buffer_bytes(const Plan *plan) {
    return (size_t)(plan_has_borders(plan) ? plan_border_length(plan) : 1) * 4 * MAX_PLANES * GHOSTS *
           sizeof(double);
}

static char *halo_buffer(const Lattice *lattice, int end, bool receiving) {
    return lattice->halo + (size_t)(2 * receiving + end) * (ghosts_buffer_bytes(lattice->plan) / 4);
}

/* Between the halo buffers and the cells inside a border, or the ghost cells outside it. */
static size_t move_halos(const Lattice *lattice, const Bundle *bundle, bool receiving) {
    const size_t run = (size_t)plan_border_length(lattice->plan) * bundle->element;
    for (int end = 0; end < 2; end++) {
        const int side = 2 * (lattice->layout.dimensions - 1) + end;
        char *buffer = halo_buffer(lattice, end, receiving);
        for (int plane = 0; plane < bundle->count && lattice->plan->neighbour[end] >= 0; plane++)
            for (int layer = 0; layer < bundle->layers; layer++, buffer += run) {
                const int64_t at =
                    layout_side_index(&lattice->layout, side, receiving ? -1 - layer : layer, 0);
                char *cells = bundle->plane[plane] + (size_t)at * bundle->element;
                memcpy(receiving ? cells : buffer, receiving ? buffer : cells, run);
            }
    }
    return run * (size_t)(bundle->count * bundle->layers);
}

static void send_halos(const Lattice *lattice, const Bundle *bundle) {
    const Plan *plan = lattice->plan;
    const Exchange exchange = {{plan->neighbour[0], plan->neighbour[1]},
                               {halo_buffer(lattice, 0, false), halo_buffer(lattice, 1, false)},
                               {halo_buffer(lattice, 0, true), halo_buffer(lattice, 1, true)},
                               move_halos(lattice, bundle, false)};
    team_exchange_begin(plan->options.team, &exchange);
}

static void receive_halos(const Lattice *lattice, const Bundle *bundle) {
    team_exchange_end(lattice->plan->options.team);
    move_halos(lattice, bundle, true);
}

INLINE void fill_side(const Lattice *lattice, int side, int plane, double *values) {
    const Layout layout = lattice->layout;
    const Edge edge = lattice->plan->edge[side];
    const SideCells *cells = &lattice->sides[side];
    const int64_t length = layout_side_length(&layout, side);
    for (int64_t along = 0; along < length; along++)
        UNROLLED for (int64_t depth = 0; depth < GHOSTS; depth++) {
            const int kind = edge == EDGE_CELLS ? cells->kind[depth * length + along] : edge_kind(edge);
            values[layout_side_index(&layout, side, -1 - depth, along)] =
                kind == RAP_FIXED ? cells->planes[plane][depth * length + along]
                                  : ghost_value(&layout, values, plane, side, kind, depth, along);
        }
}

static void fill_plane(const Lattice *lattice, int plane, double *values) {
    UNROLLED for (int side = 0; side < 4; side++) {
        if (side < 2 * lattice->layout.dimensions && lattice->plan->edge[side] != EDGE_RANK)
            fill_side(lattice, side, plane, values);
    }
}

static Bundle state_bundle(const Lattice *lattice, const Planes *state) {
    Bundle bundle = {.count = plan_planes(lattice->plan), .layers = GHOSTS, .element = sizeof(double)};
    for (int plane = 0; plane < bundle.count; plane++)
        bundle.plane[plane] = (char *)state->plane[plane];
    return bundle;
}

void ghosts_begin(Lattice *lattice, const Planes *state) {
    const Bundle bundle = state_bundle(lattice, state);
    send_halos(lattice, &bundle);
    const int threads = lattice->layout.dimensions == 2 ? lattice->threads : 1;
#pragma omp parallel for num_threads(threads) schedule(dynamic) if (threads > 1)
    for (int plane = 0; plane < bundle.count; plane++)
        fill_plane(lattice, plane, state->plane[plane]);
}

void ghosts_end(Lattice *lattice, const Planes *state) {
    const Bundle bundle = state_bundle(lattice, state);
    receive_halos(lattice, &bundle);
}

void ghosts_of_marks(Lattice *lattice) {
    const Layout *layout = &lattice->layout;
    const Bundle bundle = {{(char *)lattice->marked}, 1, 1, 1};
    send_halos(lattice, &bundle);
    for (int side = 0; side < 4; side++)
        for (int64_t along = 0;
             lattice->plan->edge[side] == EDGE_WRAP && along < layout_side_length(layout, side); along++)
            lattice->marked[layout_side_index(layout, side, -1, along)] =
                lattice->marked[layout_side_index(layout, side ^ 1, 0, along)];
    receive_halos(lattice, &bundle);
}

void ghosts_of_budgets(Lattice *lattice, const Planes *state) {
    const Layout *layout = &lattice->layout;
    const TracerPlanes *tracer = &lattice->tracer;
    const Bundle bundle = {{(char *)tracer->base, (char *)tracer->room}, 2, 1, sizeof(double)};
    send_halos(lattice, &bundle);
    for (int side = 0; side < 2 * layout->dimensions; side++)
        for (int64_t along = 0; along < layout_side_length(layout, side); along++)
            carry_ghost_budget(layout, state, tracer, side, lattice->plan->edge[side] == EDGE_WRAP, along);
    receive_halos(lattice, &bundle);
}
