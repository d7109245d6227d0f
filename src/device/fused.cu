// Strategy `fused`: one kernel takes a tile through a whole pass, and no flux leaves the block. Its troubled
// faces are compacted into a list in shared memory, so that they too run in full warps, but for the tile's
// last. In 3D, the fluxes of the z faces come from `branch`.
#define THREAD_READ_AFRESH
#include "device/advance.h"

#define FusedTile VARIANT(FusedTile)

template <int dimensions> struct FusedTile {
    using Longest = FaceTile<dimensions, dimensions - 1, true>;
    TileCells<Longest::cells> cells; // for one axis at a time
    unsigned listed;
    uint16_t list[Longest::count];
};

template <int dimensions, int axis>
DEVICE void find_fluxes(const Fields &fields, const Method &method, const Place &corner, ForcedFlags forced,
                        FusedTile<dimensions> &tile, TileFluxes<dimensions, axis> &fluxes) {
    using Faces = FaceTile<dimensions, axis, true>;
    const Layout &layout = fields.layout;
    const scalar &mu = fields.control->stage.mu[axis];
    if (thread_in_block() == 0)
        tile.listed = 0;
    tile_load<Faces, false>(fields, method, corner, tile.cells);
    for (int n = thread_in_block(); n - thread_lane() < Faces::count; n += BLOCK) {
        const Place face = Faces::place(layout, corner, n);
        const bool troubled = tile_face_troubled<Faces>(fields, method, tile.cells, n, face, forced);
        if (const unsigned ballot = __ballot_sync(WHOLE_WARP, troubled)) {
            count_troubled(fields, axis, face,
                           troubled && fields.control->pass == 0 && tile_owns<Faces>(layout, corner, face));
            const unsigned place = place_in_list(&tile.listed, ballot);
            if (troubled)
                tile.list[place] = static_cast<uint16_t>(n);
        }
        if (face.inside && !troubled && method.scheme != SCHEME_CHAR) {
            READ_AFRESH();
            const Stencil stencil = tile_stencil<Faces>(fields, tile.cells, n, face);
            fluxes.put(n, flux_smooth(&method, &stencil, mu));
        }
    }
    __syncthreads();
    for (unsigned place = threadIdx.x; place < tile.listed; place += BLOCK) {
        const int n = tile.list[place];
        const Place face = Faces::place(layout, corner, n);
        const Stencil stencil = tile_stencil<Faces>(fields, tile.cells, n, face);
        const Conserved flux = flux_troubled(&method, &stencil, mu, face_per_width(&method, axis, face));
        READ_AFRESH(); // so that `n` takes no register meanwhile
        fluxes.put(tile.list[place], flux);
    }
    __syncthreads();
    finish_faces(fields, method, corner, fluxes, [&](int n, Place) { return fluxes.get(n); });
}

// Blocks on a multiprocessor. The registers that they spill cost less than the latency that they hide.
constexpr int fused_blocks(bool plain) {
    return (plain ? 3 : 2) + SINGLE;
}

template <int dimensions, int scheme, bool plain>
static __global__ void __launch_bounds__(BLOCK, fused_blocks(plain))
    fused_pass(Fields fields, ForcedFlags forced) {
    auto &tile = shared_object<FusedTile<dimensions>>();
    const Method method = method_with<dimensions, scheme, plain>(fields);
    // If nvcc left this a function, it would copy the fields to each thread's stack.
    advance_tiles<dimensions>(
        fields,
        method, [&](const Place &corner, auto &x, [[maybe_unused]] auto &y) __attribute__((always_inline)) {
            find_fluxes(fields, method, corner, forced, tile, x);
            if constexpr (dimensions == 2)
                find_fluxes(fields, method, corner, forced, tile, y);
        });
}

// With three momenta, a kernel for plain h2 is not worth the minute that it adds to the build.
constexpr bool HAS_PLAIN_KERNEL = MOMENTA == 2;
constexpr int USUAL_SCHEME = HAS_PLAIN_KERNEL ? int{SCHEME_H2} : int{ANY_SCHEME};

void launch_fused(Device *device, ForcedFlags forced) {
    const Method &method = device->fields.method;
    const bool usual = method.scheme == SCHEME_H2 && method_is_plain(method);
    Shape shape = striding_over_tiles(device);
    shape.shared = method.dimensions == 1 ? sizeof(FusedTile<1>) : sizeof(FusedTile<2>);
    launch(device,
           method.dimensions == 1 ? fused_pass<1, ANY_SCHEME, false>
           : usual                ? fused_pass<2, USUAL_SCHEME, HAS_PLAIN_KERNEL>
                                  : fused_pass<2, ANY_SCHEME, false>,
           shape, forced);
}
