// Strategy `fused`: one kernel takes a tile through a whole pass, and no flux leaves the block. The troubled
// faces of both axes are compacted into one list in shared memory, so that they too run in full warps, but
// for the tile's last. In 3D, the fluxes of the z faces come from `branch`.
#define THREAD_READ_AFRESH
#include "device/advance.h"

// Notes whether the two cells of a stencil's face are a steep pair.
template <int dimensions>
DEVICE bool test_pair(const Fields &fields, const Method &method, const Frame &frame, Tile<dimensions> &tile,
                      int axis, Spot spot, const Stencil &stencil) {
    Conserved dU, dF;
    UNROLLED for (int c = 0; c < COMPONENTS; c++) {
        dU.of[c] = pair_difference(stencil.of[c].U, 2, 3);
        dF.of[c] = pair_difference(stencil.of[c].F, 2, 3);
    }
    const bool steep =
        !pair_is_gentle(method.relative, dU, dF, *stencil.of[MASS].U[3], *stencil.of[ENERGY].U[3],
                        cell_lambda(fields, method, axis, place_of(fields.layout, frame, spot).at),
                        scalar_of(method.smooth_bound[axis]));
    tile.steep[axis][cell_slot(tile, spot)] = steep;
    return steep;
}

// Gives every face the linear flux, and tests the pairs of all stencils. Gives whether the thread has found a
// steep one. The warps that have no last faces take the two pairs beyond either end of the tile.
template <int axis, int dimensions>
DEVICE bool scan_faces(const Fields &fields, const Method &method, const Frame &frame,
                       Tile<dimensions> &tile) {
    bool steep = false;
    StencilValues values;
    visit_faces<dimensions, axis>(frame, [&](Spot spot) INLINED {
        const Stencil stencil = face_stencil(fields, method, tile, frame, axis, spot, values);
        put_flux(tile, axis, spot, flux_linear(&stencil, fields.control->stage.mu[axis]));
        steep |= test_pair(fields, method, frame, tile, axis, spot, stencil);
    });
    constexpr int lines = axis ? Tile<dimensions>::columns : Tile<dimensions>::rows;
    const int n = thread_in_block() - (axis ? 3 : 2) * WARP, layer = n / lines, line = n % lines;
    if (n < 0 || layer >= 2 * (GHOSTS - 1) || line >= frame_length(frame, 1 - axis))
        return steep;
    const int along = layer < GHOSTS - 1 ? -1 - layer : frame_length(frame, axis) + layer - (GHOSTS - 2);
    const Spot spot = axis ? Spot{line, along} : Spot{along, line};
    UNROLLED for (int k = 2; k <= 3; k++) {
        load_stencil_cell(tile, axis, spot, k, values);
    }
    return test_pair(fields, method, frame, tile, axis, spot, stencil_of_values(&values, 0)) || steep;
}

// Faces that are not troubled get their flux, unless they have it.
template <int dimensions>
DEVICE bool judge_face(const Fields &fields, const Method &method, const Frame &frame, Tile<dimensions> &tile,
                       Face face, ForcedFlags forced) {
    const int axis = face.axis;
    bool candidate = !has_gentle_pairs(method.scheme);
    UNROLLED for (int k = 1 - GHOSTS; k < GHOSTS; k++) {
        if (has_gentle_pairs(method.scheme))
            candidate |= tile.steep[axis][cell_slot(tile, face.spot) + k * cell_step(tile, axis)];
    }
    StencilValues values;
    bool troubled = false;
    if (candidate) {
        const Stencil stencil = face_stencil(fields, method, tile, frame, axis, face.spot, values);
        troubled = face_troubled(&method, axis, &stencil);
    }
    troubled = verdict_or_forced(fields, axis, place_of(fields.layout, frame, face.spot), troubled, forced);
    if (!troubled && scheme_where_smooth(method.scheme) != SCHEME_H2 && method.scheme != SCHEME_CHAR) {
        READ_AFRESH();
        const Stencil stencil = face_stencil(fields, method, tile, frame, axis, face.spot, values);
        put_flux(tile, axis, face.spot, flux_smooth(&method, &stencil, fields.control->stage.mu[axis]));
    }
    return troubled;
}

template <int dimensions>
DEVICE void list_troubled(const Fields &fields, const Method &method, const Frame &frame,
                          Tile<dimensions> &tile, ForcedFlags forced) {
    ROLLED for (int n = thread_in_block(); n - thread_lane() < tile.faces; n += BLOCK) {
        const Face face = tile_face<dimensions>(n);
        const bool troubled =
            has_face(frame, face.axis, face.spot) && judge_face(fields, method, frame, tile, face, forced);
        if (const unsigned ballot = __ballot_sync(WHOLE_WARP, troubled)) {
            count_troubled(fields, face.axis, place_of(fields.layout, frame, face.spot),
                           troubled && fields.control->pass == 0 &&
                               owns_face(fields.layout, frame, face.axis, face.spot));
            const unsigned place = place_in_list(&tile.listed, ballot);
            if (troubled)
                tile.list[place] = static_cast<uint16_t>(n);
        }
    }
}

template <int dimensions>
DEVICE void solve_troubled(const Fields &fields, const Method &method, const Frame &frame,
                           Tile<dimensions> &tile) {
    ROLLED for (unsigned place = threadIdx.x; place < tile.listed; place += BLOCK) {
        Face face = tile_face<dimensions>(tile.list[place]);
        const Place where = place_of(fields.layout, frame, face.spot);
        const scalar per_width =
            face.axis ? face_per_width(&method, 1, where) : face_per_width(&method, 0, where);
        const auto stencil_in = [&](StencilValues &values) INLINED {
            READ_AFRESH();
            return face_stencil(fields, method, tile, frame, face.axis, face.spot, values);
        };
        StencilValues values;
        WarmFlux warm = {{}, true};
        if (method.scheme != SCHEME_SHARP) {
            const Stencil stencil = stencil_in(values);
            warm = flux_where_warm(&method, &stencil, fields.control->stage.mu[face.axis]);
        }
        if (warm.cold) {
            const Stencil stencil = stencil_in(values);
            warm.flux = flux_sharp(&method, &stencil, fields.control->stage.mu[face.axis], per_width);
        }
        READ_AFRESH(); // so that the face takes no registers meanwhile
        face = tile_face<dimensions>(tile.list[place]);
        put_flux(tile, face.axis, face.spot, warm.flux);
    }
}

template <int dimensions, int scheme, bool plain>
static __global__ void __launch_bounds__(BLOCK, advancing_blocks(plain))
    fused_pass(Fields fields, ForcedFlags forced) {
    const Method method = method_with<dimensions, scheme, plain>(fields);
    const auto scan = [&](const Frame &frame, Tile<dimensions> &tile) INLINED {
        if (thread_in_block() == 0)
            tile.listed = 0;
        bool rough = scheme_where_smooth(method.scheme) != SCHEME_H2 || forced.cells;
        if (has_gentle_pairs(method.scheme)) {
            rough |= scan_faces<0>(fields, method, frame, tile);
            if constexpr (dimensions == 2)
                rough |= scan_faces<1>(fields, method, frame, tile);
        }
        return rough;
    };
    advance_tiles<dimensions>(fields, method, forced, scan,
                              [&](const Frame &frame, Tile<dimensions> &tile) INLINED {
                                  list_troubled(fields, method, frame, tile, forced);
                                  __syncthreads();
                                  solve_troubled(fields, method, frame, tile);
                              });
}

void launch_fused(Device *device, ForcedFlags forced) {
    const Method &method = device->fields.method;
    launch(device,
           method.dimensions == 1                                  ? fused_pass<1, ANY_SCHEME, false>
           : method.scheme == SCHEME_H2 && method_is_plain(method) ? fused_pass<2, SCHEME_H2, true>
                                                                   : fused_pass<2, ANY_SCHEME, false>,
           advancing_tiles(device), forced);
}
