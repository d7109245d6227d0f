// The tracer's passes, on the stage's final mass fluxes.
#include "backend/advection.h"
#include "device/ghost_threads.h"

static __host__ __device__ TracerPlanes tracer_planes(const Fields &fields) {
    return {{fields.flux[0][MASS], fields.flux[1][MASS]},
            {fields.scratch[2], fields.scratch[3]},
            fields.scratch[0],
            fields.scratch[1]};
}

static __device__ __forceinline__ Advection advection_of(const Fields &fields, const TracerPlanes &planes) {
    return {&fields.method, &fields.control->stage, &fields.layout, &fields.now, &planes};
}

static __global__ void __launch_bounds__(BLOCK, HALF_OCCUPANCY) tracer_budgets(Fields fields) {
    const Place place = cell_place(fields.layout);
    if (!place.inside)
        return;
    const TracerPlanes planes = tracer_planes(fields);
    const Advection advection = advection_of(fields, planes);
    const Budget budget = advection_budget(&advection, place.i, place.j);
    planes.base[place.at] = budget.base;
    planes.room[place.at] = budget.room;
}

static __global__ void tracer_ghosts(Fields fields) {
    const Ghost ghost = thread_ghost(fields.layout, 1);
    if (ghost.side < 0)
        return;
    const TracerPlanes planes = tracer_planes(fields);
    advection_ghost_budget(&fields.layout, &fields.now, &planes, ghost.side,
                           fields.boundary[ghost.side] == BOUNDARY_PERIODIC, ghost.along);
}

template <int axis>
static __global__ void __launch_bounds__(BLOCK, HALF_OCCUPANCY) tracer_faces(Fields fields) {
    const Place place = face_place(fields.layout, axis);
    const TracerPlanes planes = tracer_planes(fields);
    const Advection advection = advection_of(fields, planes);
    if (place.inside)
        planes.face_tracer[axis][place.at] = advection_face(&advection, axis, place.i, place.j);
}

static __global__ void __launch_bounds__(BLOCK, HALF_OCCUPANCY) tracer_cells(Fields fields) {
    const Place place = cell_place(fields.layout);
    const TracerPlanes planes = tracer_planes(fields);
    const Advection advection = advection_of(fields, planes);
    if (place.inside)
        fields.next.plane[PLANE_TRACER][place.at] =
            advection_cell(&advection, place.i, place.j, fields.start.plane[PLANE_TRACER][place.at],
                           fields.next.plane[PLANE_D][place.at]);
}

void launch_tracer(Device *device) {
    const Layout &layout = device->fields.layout;
    const TracerPlanes planes = tracer_planes(device->fields);
    const Bundle budgets = {{{planes.base, planes.room}}, 2, 1};
    launch(device, tracer_budgets, over_cells(layout));
    launch(device, tracer_ghosts, over_ghosts(layout, 1));
    halos_pack(device, budgets);
    halos_exchange(device, budgets);
    for (int axis = 0; axis < layout.dimensions; axis++)
        launch(device, axis ? tracer_faces<1> : tracer_faces<0>, over_faces(layout, axis));
    launch(device, tracer_cells, over_cells(layout));
}
