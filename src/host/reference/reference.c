/* The `reference` back end: plain scalar loops that read like the method, and are never tuned. */
#include "backend/advection.h"
#include "backend/fronts.h"
#include "backend/measures.h"
#include "mesh/ghosts.h"
#include "mesh/stages.h"
#include "physics/fallback.h"
#include "physics/indicator.h"
#include "physics/troubled.h"
#include "support/error.h"

#include <stdio.h>
#include <stdlib.h>

/* By axis; turned. The value of a face lies at the cell on its high side. */
typedef struct {
    scalar *of[MOMENTA][COMPONENTS];
} FaceFluxes;

typedef struct {
    Mesh mesh;
    FaceFluxes high, low,
        flux; /* the scheme's, the first-order ones, and what the fallback makes of the two */
} Reference;

static int own_planes(const Plan *plan) {
    return 3 * plan->method.dimensions * COMPONENTS;
}

static Stencil face_stencil(const Mesh *mesh, const Stage *stage, const Planes *state, int axis, int64_t face,
                            StencilValues *values) {
    return load_stencil(&mesh->plan->method, stage, &mesh->layout, state, axis, face, values);
}

static bool is_troubled(const Method *method, int axis, const Stencil *stencil) {
    return face_troubled(method, axis, stencil);
}

static void find_fluxes(Reference *reference, const Pass *pass, int axis, StepReport *report) {
    const Mesh *mesh = &reference->mesh;
    const Layout *layout = &mesh->layout;
    const Method *method = &mesh->plan->method;
    const scalar mu = pass->stage.mu[axis];
    FOR_EACH (index, all_faces(layout, axis)) {
        const int64_t face = layout_index(layout, index);
        StencilValues values;
        const Stencil stencil = face_stencil(mesh, &pass->stage, &pass->now, axis, face, &values);
        const bool troubled = is_troubled(method, axis, &stencil);
        Conserved flux = troubled ? flux_troubled(method, &stencil, mu, face_per_width(method, axis, index))
                                  : flux_smooth(method, &stencil, mu);
        if (axis_is_curved(method, axis))
            flux = flux_curved(method, axis, index, &stencil, mu, flux);
        if (fronts_are_guarded(method))
            flux = flux_along_front(flux, flux_offered(method->gas, &stencil, mu),
                                    front_share_at(layout, mesh->plan->boundary, &pass->now, axis, index));
        const int side = open_side_of(&mesh->boundary_faces, layout, axis, index);
        if (side >= 0)
            boundary_take_inlet(&mesh->boundary_faces, layout, side, side_number(layout, side, index),
                                flux.of, 1);
        store_conserved(reference->high.of[axis], face, flux);
        store_conserved(reference->low.of[axis], face, flux_first_order(&stencil, mu));
        if (troubled &&
            (index_along(index, axis) < layout_cells(layout, axis) || mesh->plan->counts_high[axis]))
            report->troubled_faces++;
    }
}

static void blend_fluxes(Reference *reference, int axis) {
    const Mesh *mesh = &reference->mesh;
    FOR_EACH (index, all_faces(&mesh->layout, axis)) {
        const int64_t face = layout_index(&mesh->layout, index);
        const scalar share = larger(mesh->share[face], mesh->share[face - layout_step(&mesh->layout, axis)]);
        store_conserved(reference->flux.of[axis], face,
                        flux_blended(load_conserved(reference->high.of[axis], face),
                                     load_conserved(reference->low.of[axis], face), share));
    }
}

static CellFluxes cell_fluxes(const Layout *layout, const FaceFluxes *faces, int64_t at) {
    CellFluxes fluxes = {0};
    for (int axis = 0; axis < layout->dimensions; axis++) {
        fluxes.low[axis] = load_conserved(faces->of[axis], at);
        fluxes.high[axis] = load_conserved(faces->of[axis], at + layout_step(layout, axis));
    }
    return fluxes;
}

static void note_crossings(const Reference *reference, const Pass *pass, int axis) {
    const Mesh *mesh = &reference->mesh;
    FOR_EACH (index, all_faces(&mesh->layout, axis)) {
        const int side = open_side_of(&mesh->boundary_faces, &mesh->layout, axis, index);
        const Conserved flux = load_conserved(reference->flux.of[axis], layout_index(&mesh->layout, index));
        if (side >= 0)
            boundary_note_crossing(&mesh->boundary_faces, &mesh->layout, &pass->stage, side,
                                   side_number(&mesh->layout, side, index), flux.of[MASS], flux.of[ENERGY]);
    }
}

/* Updates every cell. A bad one raises its share, or fails the step. */
static void update_cells(Reference *reference, const Pass *pass, int number, StepReport *report) {
    const Mesh *mesh = &reference->mesh;
    const Layout *layout = &mesh->layout;
    const Method *method = &mesh->plan->method;
    FOR_EACH (index, all_cells(layout)) {
        const int64_t at = layout_index(layout, index);
        const Cell now = load_cell(pass->now.plane, at);
        const Cell start = load_cell(pass->start.plane, at);
        const Site site = site_make(layout, &pass->now, index);
        const CellFluxes fluxes = cell_fluxes(layout, &reference->flux, at);
        const scalar share = mesh->share[at];
        const Advanced next =
            cell_advance(method, &pass->stage, start, now,
                         cell_euler(method, &pass->stage, now, site, &fluxes, share), share);
        store_cell(pass->next.plane, at, next.cell);
        if (next.bad && method->fallback && share < 1) {
            const CellFluxes first_order = cell_fluxes(layout, &reference->low, at);
            mesh->share[at] = cell_fallback_share(method, &pass->stage, start.U, now, site, &first_order,
                                                  next.cell.U, share, number);
            report->raised_cells++;
            report->fallback_cells += share == 0;
        } else if (next.bad && report->failed_cell == INT64_MAX) {
            report->failed_cell = cell_number(layout_extent(layout), index);
        }
    }
}

/* On the stage's final fluxes. */
static void move_tracer(Mesh *mesh, const Pass *pass) {
    const Layout *layout = &mesh->layout;
    const Advection advection = {&mesh->plan->method, &pass->stage, layout, &pass->now, &mesh->tracer};
    FOR_EACH (index, all_cells(layout))
        store_budget(&mesh->tracer, layout_index(layout, index),
                     advection_budget(&advection, index, mass_fluxes(&advection, index)));
    ghosts_of_budgets(mesh);
    for (int axis = 0; axis < layout->dimensions; axis++)
        FOR_EACH (index, all_faces(layout, axis)) {
            const int64_t face = layout_index(layout, index);
            mesh->tracer.face_tracer[axis][face] = advection_face(&advection, axis, index);
        }
    FOR_EACH (index, all_cells(layout)) {
        const int64_t at = layout_index(layout, index);
        pass->next.plane[PLANE_TRACER][at] =
            advection_cell(&advection, index, faces_around(&advection, mesh->tracer.face_tracer, at),
                           pass->start.plane[PLANE_TRACER][at], pass->next.plane[PLANE_D][at]);
    }
}

static void reduce(const Mesh *mesh, const Pass *pass, StepReport *report) {
    const Method *method = &mesh->plan->method;
    memset(report->speed, 0, sizeof report->speed);
    FOR_EACH (index, all_cells(&mesh->layout)) {
        const int64_t at = layout_index(&mesh->layout, index);
        const Cell cell = load_cell(pass->next.plane, at);
        reduce_speeds(method, cell, report->speed);
        if (pass->bins)
            reduce_totals(method, pass->bins, cell, method->tracer ? pass->next.plane[PLANE_TRACER][at] : 0,
                          index, report);
    }
}

static void run_stage(void *self, const Pass *pass, StepReport *report) {
    Reference *reference = self;
    Mesh *mesh = &reference->mesh;
    const Method *method = &mesh->plan->method;
    ghosts_begin(mesh, pass);
    ghosts_end(mesh, pass);
    for (int axis = 0; axis < method->dimensions; axis++)
        find_fluxes(reference, pass, axis, report);

    memset(mesh->share, 0, (size_t)mesh->layout.size * sizeof *mesh->share);
    for (int number = 0;; number++) {
        for (int axis = 0; axis < method->dimensions; axis++)
            blend_fluxes(reference, axis);
        update_cells(reference, pass, number, report);
        if (!mesh_pass_again(mesh, report))
            break;
        ghosts_of_shares(mesh);
    }
    if (report->failed)
        return;
    for (int axis = 0; axis < method->dimensions; axis++)
        note_crossings(reference, pass, axis);
    if (method->tracer)
        move_tracer(mesh, pass);
    reduce(mesh, pass, report);
}

static rap_status advance(void *self, const StepRequest *request, StepReport *report, rap_error *error) {
    (void)error;
    mesh_step(self, run_stage, request, report);
    return RAP_OK;
}

static rap_status flag(void *self, const StepRequest *request, uint8_t *faces, rap_error *error) {
    (void)error;
    Mesh *mesh = self;
    const Layout *layout = &mesh->layout;
    const Method *method = &mesh->plan->method;
    const Pass pass = mesh_look(mesh, request);
    FOR_EACH (index, all_cells(layout)) {
        unsigned bits = 0;
        for (int side = 0; side < 2 * method->dimensions; side++) {
            const int axis = side / 2;
            const int64_t face = layout_index(layout, index) + side % 2 * layout_step(layout, axis);
            StencilValues values;
            const Stencil stencil = face_stencil(mesh, &pass.stage, &pass.now, axis, face, &values);
            bits |= (unsigned)is_troubled(method, axis, &stencil) << side;
        }
        *faces++ = (uint8_t)bits;
    }
    return RAP_OK;
}

static rap_status probe(const Plan *plan, Needs *needs, rap_error *error) {
    (void)error;
    (void)snprintf(needs->device, sizeof needs->device, "scalar");
    needs->host_bytes = mesh_bytes(plan, own_planes(plan));
    return RAP_OK;
}

static rap_status create(const Plan *plan, const StartState *start, void **self, rap_error *error) {
    Reference *reference = *self = calloc(1, sizeof *reference);
    if (!reference)
        return FAIL(error, RAP_NO_MEMORY, "there is no memory for the reference back end");
    TRY(mesh_create(&reference->mesh, plan, start, own_planes(plan), 1, error));
    scalar *plane = reference->mesh.spare;
    FaceFluxes *const sets[] = {&reference->high, &reference->low, &reference->flux};
    for (int axis = 0; axis < plan->method.dimensions; axis++) {
        for (int n = 0; n < 3 * COMPONENTS; n++, plane += reference->mesh.stride)
            sets[n / COMPONENTS]->of[axis][n % COMPONENTS] = plane;
        reference->mesh.tracer.mass[axis] = reference->flux.of[axis][MASS];
    }
    return RAP_OK;
}

static void destroy(void *self) {
    mesh_release(self);
    free(self);
}

const Backend VARIANT(reference_backend) = {.name = "reference",
                                            .probe = probe,
                                            .create = create,
                                            .advance = advance,
                                            .take_back = mesh_swap_states,
                                            .fetch = mesh_fetch,
                                            .flag = flag,
                                            .destroy = destroy};
