/* Allocates a block's planes. */
#include "mesh/mesh.h"

#include "support/error.h"
#include "support/machine.h"

#include <stdlib.h>

/* Planes start 3 cache lines apart in a page, so that the same cell of each falls in another cache set. */
static int64_t plane_stride(const Layout *layout) {
    const int64_t page = 64 * (int64_t)MESH_ALIGNMENT;
    return (layout->size + page - 1) / page * page + 3 * (int64_t)MESH_ALIGNMENT;
}

static int count_planes(const Plan *plan, int spare_planes) {
    return 3 * plan_planes(plan) + (plan->method.tracer ? 2 + 2 * plan->method.dimensions : 0) + spare_planes;
}

size_t mesh_halo_bytes(const Plan *plan) {
    return (size_t)plan_halo_cells(plan) * 4 * MAX_PLANES * sizeof(scalar);
}

double mesh_bytes(const Plan *plan, int spare_planes) {
    const Layout layout = plan_layout(plan, MESH_ALIGNMENT);
    return (double)plane_stride(&layout) * (count_planes(plan, spare_planes) + 2) * sizeof(scalar) +
           (double)mesh_halo_bytes(plan) + plan_source_bytes(plan);
}

static void place_planes(Mesh *mesh) {
    const Method *method = &mesh->plan->method;
    scalar **wanted[3 * MAX_PLANES + 2 + 2 * AXES];
    int count = 0;
    for (int n = 0; n < 3 * MAX_PLANES; n++)
        if (has_plane(method, n % MAX_PLANES))
            wanted[count++] = &mesh->state[n / MAX_PLANES].plane[n % MAX_PLANES];
    for (int axis = 0; method->tracer && axis <= method->dimensions; axis++) {
        wanted[count++] = axis < method->dimensions ? &mesh->tracer.mass[axis] : &mesh->tracer.base;
        wanted[count++] = axis < method->dimensions ? &mesh->tracer.face_tracer[axis] : &mesh->tracer.room;
    }
    for (int n = 0; n < count; n++)
        *wanted[n] = mesh->memory + n * mesh->stride;
    mesh->spare = mesh->memory + count * mesh->stride;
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
    const Layout layout = plan_layout(plan, MESH_ALIGNMENT);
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
    for (int side = 0; side < SIDES; side++)
        if (boundary_is_open(&layout, plan->boundary, side)) {
            mesh->boundary_faces.rows[side] =
                calloc((size_t)side_length(&layout, side), FACE_ROWS * sizeof(scalar));
            allocated = allocated && mesh->boundary_faces.rows[side];
        }
    if (!allocated)
        return FAIL(error, RAP_NO_MEMORY, "%.1f GiB of memory could not be allocated",
                    mesh_bytes(plan, spare_planes) / (1 << 30));
    mesh->wanted = mesh->share + layout.size;
    place_planes(mesh);
    clear_planes(mesh, count);
    for (int plane = 0; plane < MAX_PLANES; plane++) {
        const double *values = start->planes[plane];
        if (values)
            FOR_EACH (at, all_cells(&layout))
                mesh->state[0].plane[plane][layout_index(&layout, at)] =
                    value_stored(&plan->method, plane != PLANE_TRACER, *values++);
    }
    return RAP_OK;
}

void mesh_release(Mesh *mesh) {
    free(mesh->memory);
    free(mesh->share);
    free(mesh->halo);
    for (int side = 0; side < SIDES; side++)
        free(mesh->boundary_faces.rows[side]);
}

rap_status mesh_fetch(void *self, int plane, Box part, double *values, rap_error *error) {
    (void)error;
    const Mesh *mesh = self;
    FOR_EACH (at, part)
        *values++ = value_given(&mesh->plan->method, plane != PLANE_TRACER,
                                mesh->state[0].plane[plane][layout_index(&mesh->layout, at)]);
    return RAP_OK;
}
