// What follows the scheme's own flux on the faces of a tile: curvature, shock fronts, inlets and the
// fallback. The tracer and the budget get what they need of the result.
#ifndef RAPIDITY_DEVICE_FINISH_H
#define RAPIDITY_DEVICE_FINISH_H

#include "backend/fronts.h"
#include "device/tile.h"

// Only cells of the grid make offers.
DEVICE bool makes_offers(const Fields &fields, Index cell) {
    bool inside = true;
    UNROLLED for (int axis = 0; axis < 2; axis++) {
        const Offering cells = offering_cells(&fields.layout, fields.boundary, axis);
        inside = inside && index_along(cell, axis) >= cells.first && index_along(cell, axis) < cells.end;
    }
    return inside;
}

// Positive for a cell's x faces, and negative for its y faces. A front faces the axis along which E changes
// more.
DEVICE scalar cell_offer(const Tile<2> &tile, int slot) {
    const scalar *p = tile.plane[PLANE_P] + slot;
    if (!front_possible(p[-1], p[1]) && !front_possible(p[-Tile<2>::pitch], p[Tile<2>::pitch]))
        return 0;
    scalar change[2];
    UNROLLED for (int axis = 0; axis < 2; axis++) {
        change[axis] = total_energy(tile_cell(tile, 0, slot + cell_step(tile, axis)).U) -
                       total_energy(tile_cell(tile, 0, slot - cell_step(tile, axis)).U);
    }
    const int normal = change[0] * change[0] < change[1] * change[1], step = cell_step(tile, normal);
    const scalar offer = front_offer(normal ? change[0] : change[1], tile_cell(tile, normal, slot - step),
                                     tile_cell(tile, normal, slot + step));
    return normal ? offer : -offer;
}

// In 2D, those of the tile's cells and of their neighbours. Gives whether the thread has found one. The last
// warps begin, since the first have the troubled faces.
DEVICE bool find_offers(const Fields &fields, const Frame &frame, Tile<2> &tile) {
    constexpr int columns = Tile<2>::columns + 2, count = columns * (Tile<2>::rows + 2);
    bool found = false;
    ROLLED for (int n = BLOCK - 1 - thread_in_block(); n < count; n += BLOCK) {
        const Spot spot = {n % columns - 1, n / columns - 1};
        const int x = cells_beyond(spot.x, frame.width), y = cells_beyond(spot.y, frame.height);
        const bool beside = (x <= 1 && y <= 0) || (y <= 1 && x <= 0);
        scalar offer = beside ? cell_offer(tile, cell_slot(tile, spot)) : 0;
        if (offer != 0 && !makes_offers(fields, place_of(fields.layout, frame, spot)))
            offer = 0;
        tile.offer[spot.y + 1][spot.x + 1] = offer;
        found = found || offer != 0;
    }
    return found;
}

// In 3D a face asks its cells itself.
DEVICE scalar offer_in_3d(const Fields &fields, int axis, Index face) {
    const Planes now = state_at(fields, fields.control->now);
    return front_share_at(&fields.layout, fields.boundary, &now, axis, face);
}

template <int axis>
DEVICE void note_face(const Fields &fields, const Method &method, Place face, bool own, Conserved flux) {
    const Layout &layout = fields.layout;
    const int side = open_side_of(&fields.boundary_faces, &layout, axis, face);
    UNROLLED for (int end = 2 * axis; end < 2 * axis + 2; end++) {
        if (side == end)
            boundary_note_crossing(&fields.boundary_faces, &layout, &fields.control->stage, end,
                                   side_number(&layout, end, face), flux.of[MASS], flux.of[ENERGY]);
    }
    if (method.tracer && own)
        fields.tracer.mass[axis][face.at] = flux.of[MASS];
}

// `stencil_in(values)` gives the face's stencil.
template <int axis, class Load>
DEVICE Conserved finish_face(const Fields &fields, const Method &method, Place face, bool own, Conserved flux,
                             scalar offer, Load stencil_in) {
    const Layout &layout = fields.layout;
    const Control *control = fields.control;
    const scalar &mu = control->stage.mu[axis];
    StencilValues values;
    if (axis_is_curved(&method, axis)) {
        const Stencil stencil = stencil_in(values);
        flux = flux_curved(&method, axis, face, &stencil, mu, flux);
    }
    // No share is NaN, so its bits tell whether it is positive.
    if (bits_of(offer) > 0) {
        READ_AFRESH();
        const Stencil stencil = stencil_in(values);
        flux = flux_along_front(flux, flux_offered(method.gas, &stencil, mu), offer);
    }
    const int side = open_side_of(&fields.boundary_faces, &layout, axis, face);
    UNROLLED for (int end = 2 * axis; end < 2 * axis + 2; end++) {
        if (side == end)
            boundary_take_inlet(&fields.boundary_faces, &layout, end, side_number(&layout, end, face),
                                flux.of, 1);
    }
    const scalar share =
        control->pass ? larger(fields.share[face.at], fields.share[face.at - layout_step(&layout, axis)]) : 0;
    if (bits_of(share) > 0) {
        READ_AFRESH();
        const Stencil stencil = stencil_in(values);
        flux = flux_blended(flux, flux_first_order(&stencil, mu), share);
    }
    note_face<axis>(fields, method, face, own, flux);
    return flux;
}

// Without `offered`, no cell makes an offer.
template <int axis, int dimensions>
DEVICE void finish_faces(const Fields &fields, const Method &method, const Frame &frame, bool offered,
                         Tile<dimensions> &tile) {
    visit_faces<dimensions, axis>(frame, [&](Spot spot) INLINED {
        const Place face = place_of(fields.layout, frame, spot);
        scalar offer = 0;
        if constexpr (dimensions == 2) {
            const scalar *high = &tile.offer[spot.y + 1][spot.x + 1],
                         *low = &tile.offer[spot.y + 1 - axis][spot.x + axis];
            if (offered)
                offer = has_axis(&method, 2) ? offer_in_3d(fields, axis, face)
                        : axis               ? larger(-*low, -*high)
                                             : larger(*low, *high);
        }
        put_flux(tile, axis, spot,
                 finish_face<axis>(fields, method, face, owns_face(fields.layout, frame, axis, spot),
                                   tile_flux(tile, axis, spot), offer, [&](StencilValues &values) INLINED {
                                       return face_stencil(fields, method, tile, frame, axis, spot, values);
                                   }));
    });
}

// For a tile whose fluxes are all 0.
template <int axis, int dimensions>
DEVICE void note_still_faces(const Fields &fields, const Method &method, const Frame &frame) {
    visit_faces<dimensions, axis>(frame, [&](Spot spot) INLINED {
        note_face<axis>(fields, method, place_of(fields.layout, frame, spot),
                        owns_face(fields.layout, frame, axis, spot), Conserved{});
    });
}

// In 3D, a kernel before this one has stored the scheme's own fluxes of the z faces.
DEVICE void finish_z_faces(const Fields &fields, const Method &method, Place cell, bool offered,
                           CellFluxes &fluxes) {
    ROLLED for (int end = 0; end < 2 && method.dimensions == 3; end++) {
        const Place face = {index_moved(cell, 2, end), cell.at + end * fields.layout.sheet, true};
        fluxes.low[LAST] = fluxes.high[LAST];
        fluxes.high[LAST] = finish_face<LAST>(
            fields, method, face, !end || face.k == fields.layout.nz, load_conserved(fields.flux[2], face.at),
            offered ? offer_in_3d(fields, LAST, face) : 0, [&](StencilValues &values) INLINED {
                return state_stencil(fields, method, LAST, face.at, values);
            });
    }
}

#endif
