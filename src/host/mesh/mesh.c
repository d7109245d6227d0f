/* Allocates a block's planes. */
#include "mesh/mesh.h"

#include "support/error.h"
#include "support/machine.h"

#include <stdlib.h>

static Layout plan_layout(const Plan *plan) {
    return layout_make(plan->block.nx, plan->block.ny, plan->method.dimensions, MESH_ALIGNMENT);
}

/* Planes start 3 cache lines apart in a page, so that the same cell of each falls in another cache set. */
static int64_t plane_stride(const Layout *layout) {
    const int64_t page = 64 * (int64_t)MESH_ALIGNMENT;
    return (layout->size + page - 1) / page * page + 3 * (int64_t)MESH_ALIGNMENT;
}

static int count_planes(const Plan *plan, int spare_planes) {
    return 3 * plan_planes(plan) + (plan->method.tracer ? 6 : 0) + spare_planes;
}

size_t mesh_halo_bytes(const Plan *plan) {
    return (size_t)(plan_has_borders(plan) ? plan_border_length(plan) + 2 : 1) * 4 * MAX_PLANES * GHOSTS *
           sizeof(scalar);
}

double mesh_bytes(const Plan *plan, int spare_planes) {
    const Layout layout = plan_layout(plan);
    return (double)plane_stride(&layout) * (count_planes(plan, spare_planes) + 2) * sizeof(scalar) +
           (double)mesh_halo_bytes(plan);
}

static void place_planes(Mesh *mesh) {
    scalar *next = mesh->memory;
    for (int state = 0; state < 3; state++)
        for (int plane = 0; plane < plan_planes(mesh->plan); plane++, next += mesh->stride)
            mesh->state[state].plane[plane] = next;
    if (mesh->plan->method.tracer) {
        const int64_t stride = mesh->stride;
        mesh->tracer = (TracerPlanes){{next, next + stride},
                                      {next + 2 * stride, next + 3 * stride},
                                      next + 4 * stride,
                                      next + 5 * stride};
        next += 6 * stride;
    }
    mesh->spare = next;
}

/* Each thread first touches about the rows that it will work on, which places them on its memory node. */
static void clear_planes(Mesh *mesh, int count) {
    const int64_t stride = mesh->stride, parts = mesh->threads;
#pragma omp parallel for num_threads(mesh->threads) schedule(static)
    for (int64_t part = 0; part < parts; part++) {
        const int64_t first = stride * part / parts, end = stride * (part + 1) / parts;
        for (int plane = 0; plane < count; plane++)
            memset(mesh->memory + plane * stride + first, 0, (size_t)(end - first) * sizeof(scalar));
    }
}

rap_status mesh_create(Mesh *mesh, const Plan *plan, const StartState *start, int spare_planes, int threads,
                       rap_error *error) {
    const Layout layout = plan_layout(plan);
    const int count = count_planes(plan, spare_planes);
    *mesh = (Mesh){.plan = plan,
                   .sides = start->sides,
                   .layout = layout,
                   .threads = threads,
                   .stride = plane_stride(&layout)};
    mesh->memory = machine_allocate((size_t)(count * mesh->stride) * sizeof(scalar));
    mesh->share = calloc((size_t)layout.size, 2 * sizeof(scalar)); /* untouched, and so free, until needed */
    mesh->halo = malloc(mesh_halo_bytes(plan));
    bool allocated = mesh->memory && mesh->share && mesh->halo;
    for (int side = 0; side < 4; side++)
        if (boundary_is_open(&layout, plan->boundary, side)) {
            mesh->boundary_faces.rows[side] =
                calloc((size_t)layout_side_length(&layout, side), FACE_ROWS * sizeof(scalar));
            allocated = allocated && mesh->boundary_faces.rows[side];
        }
    if (!allocated)
        return FAIL(error, RAP_NO_MEMORY, "%.1f GiB of memory could not be allocated",
                    mesh_bytes(plan, spare_planes) / (1 << 30));
    mesh->wanted = mesh->share + layout.size;
    place_planes(mesh);
    clear_planes(mesh, count);
    for (int plane = 0; plane < plan_planes(plan); plane++)
        for (int64_t j = 0; j < layout.ny; j++)
            for (int64_t i = 0; i < layout.nx; i++)
                mesh->state[0].plane[plane][layout_index(&layout, i, j)] = value_stored(
                    &plan->method, plane != PLANE_TRACER, start->planes[plane][j * layout.nx + i]);
    return RAP_OK;
}

void mesh_release(Mesh *mesh) {
    free(mesh->memory);
    free(mesh->share);
    free(mesh->halo);
    for (int side = 0; side < 4; side++)
        free(mesh->boundary_faces.rows[side]);
}

rap_status mesh_fetch(void *self, int plane, rap_block part, double *values, rap_error *error) {
    (void)error;
    const Mesh *mesh = self;
    for (int64_t j = 0; j < part.ny; j++)
        for (int64_t i = 0; i < part.nx; i++)
            values[j * part.nx + i] = value_given(
                &mesh->plan->method, plane != PLANE_TRACER,
                mesh->state[0].plane[plane][layout_index(&mesh->layout, part.i0 + i, part.j0 + j)]);
    return RAP_OK;
}
