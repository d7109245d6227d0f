#include "lattice/ghosts.h"

#include "physics/tracer.h"
#include "team/team.h"

/* Planes of one element size, and how many layers of their ghost cells are wanted. */
typedef struct {
    char *plane[MAX_PLANES];
    int count, layers;
    size_t element;
} Bundle;

/* In 1D a border is one cell long. */
static int64_t border_length(const Plan *plan) {
    return plan->method.dimensions == 2 ? plan->block.nx : 1;
}

size_t ghosts_buffer_bytes(const Plan *plan) {
    const bool borders = plan->neighbour[0] >= 0 || plan->neighbour[1] >= 0;
    return (size_t)(borders ? border_length(plan) : 1) * 4 * MAX_PLANES * GHOSTS * sizeof(double);
}

static char *halo_buffer(const Lattice *lattice, int end, bool receiving) {
    return lattice->halo + (size_t)(2 * receiving + end) * (ghosts_buffer_bytes(lattice->plan) / 4);
}

/* Between the halo buffers and the cells inside a border, or the ghost cells outside it. */
static size_t move_halos(const Lattice *lattice, const Bundle *bundle, bool receiving) {
    const size_t run = (size_t)border_length(lattice->plan) * bundle->element;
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

/* Across periodic sides and borders, one layer deep. */
static void share(const Lattice *lattice, const Bundle *bundle) {
    const Layout *layout = &lattice->layout;
    send_halos(lattice, bundle);
    for (int side = 0; side < 4; side++)
        for (int plane = 0; plane < bundle->count && lattice->plan->edge[side] == EDGE_WRAP; plane++)
            for (int64_t along = 0; along < layout_side_length(layout, side); along++) {
                char *values = bundle->plane[plane];
                memcpy(values + (size_t)layout_side_index(layout, side, -1, along) * bundle->element,
                       values + (size_t)layout_side_index(layout, side ^ 1, 0, along) * bundle->element,
                       bundle->element);
            }
    receive_halos(lattice, bundle);
}

static void fill_side(const Lattice *lattice, int side, int plane, double *values) {
    const Layout layout = lattice->layout;
    const Edge edge = lattice->plan->edge[side];
    const SideCells *cells = &lattice->sides[side];
    const int64_t length = layout_side_length(&layout, side), next = layout_step(&layout, 1 - side / 2);
    const int64_t inward = layout_step(&layout, side / 2) * (side % 2 ? -1 : 1);
    const int64_t period = inward * layout_cells(&layout, side / 2);
    const double sign = plane == PLANE_MX + side / 2 ? -1 : 1;
    const int usual = edge == EDGE_WRAP ? RAP_PERIODIC : edge == EDGE_REFLECT ? RAP_REFLECT : RAP_OUTFLOW;
    double *inside = values + layout_side_index(&layout, side, 0, 0);
    for (int64_t along = 0; along < length; along++, inside += next)
        for (int64_t depth = 0; depth < GHOSTS; depth++) {
            double *ghost = inside - (depth + 1) * inward;
            const int kind = edge == EDGE_CELLS ? cells->kind[depth * length + along] : usual;
            if (kind == RAP_OUTFLOW)
                *ghost = *inside;
            else if (kind == RAP_REFLECT)
                *ghost = sign * inside[depth * inward];
            else if (kind == RAP_PERIODIC)
                *ghost = ghost[period];
            else
                *ghost = cells->planes[plane][depth * length + along];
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
    const int sides = 2 * lattice->layout.dimensions, jobs = sides * bundle.count;
#pragma omp parallel for num_threads(lattice->threads) schedule(static) if (sides > 2 && lattice->threads > 1)
    for (int job = 0; job < jobs; job++)
        if (lattice->plan->edge[job % sides] != EDGE_RANK)
            fill_side(lattice, job % sides, job / sides, state->plane[job / sides]);
}

void ghosts_end(Lattice *lattice, const Planes *state) {
    const Bundle bundle = state_bundle(lattice, state);
    receive_halos(lattice, &bundle);
}

void ghosts_of_marks(Lattice *lattice) {
    share(lattice, &(Bundle){{(char *)lattice->marked}, 1, 1, 1});
}

void ghosts_of_budgets(Lattice *lattice, const Planes *state) {
    const Layout *layout = &lattice->layout;
    const TracerPlanes *tracer = &lattice->tracer;
    for (int side = 0; side < 2 * layout->dimensions; side++)
        for (int64_t along = 0; along < layout_side_length(layout, side); along++) {
            const int64_t at = layout_side_index(layout, side, -1, along);
            tracer->base[at] = state->plane[PLANE_TRACER][at];
            tracer->room[at] = TRACER_ROOM;
        }
    share(lattice, &(Bundle){{(char *)tracer->base, (char *)tracer->room}, 2, 1, sizeof(double)});
}
