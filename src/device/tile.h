// A tile in shared memory: its cells and those that their stencils read, and the fluxes of its faces. In 3D
// it lies in one sheet.
#ifndef RAPIDITY_DEVICE_TILE_H
#define RAPIDITY_DEVICE_TILE_H

#include "device/frame.h"
#include "device/stencils.h"

#define Tile VARIANT(Tile)

template <int dimensions> struct Tile {
    static constexpr int columns = COLUMNS<dimensions>, rows = ROWS<dimensions>;
    static constexpr int pitch = columns + 2 * GHOSTS, margin = dimensions == 2 ? int{GHOSTS} : 0;
    static constexpr int cells = pitch * (rows + 2 * margin);
    static constexpr int faces = dimensions == 2 ? 2 * BLOCK + columns + rows : BLOCK + 1;

    scalar plane[FLOW_PLANES][cells], per_z[cells];
    scalar flux[COMPONENTS][faces]; // turned; see `face_slot`
    union {
        bool steep[dimensions][cells];       // whether a cell and the one before it are not a gentle pair
        scalar offer[rows + 2][columns + 2]; // once the troubled faces are listed; see `find_offers`
    };
    unsigned listed;
    uint16_t list[faces]; // the troubled ones, as numbers for `tile_face`
};

template <int dimensions> DEVICE int cell_slot(const Tile<dimensions> &tile, Spot spot) {
    return (spot.y + tile.margin) * tile.pitch + spot.x + GHOSTS;
}

template <int dimensions> DEVICE int cell_step(const Tile<dimensions> &tile, int axis) {
    return axis ? tile.pitch : 1;
}

template <int dimensions> DEVICE int face_slot(const Tile<dimensions> &tile, int axis, Spot spot) {
    return axis * (tile.columns + 1) * tile.rows + spot.y * (tile.columns + 1 - axis) + spot.x;
}

template <int dimensions> DEVICE Cell tile_cell(const Tile<dimensions> &tile, int axis, int slot) {
    Cell cell;
    UNROLLED for (int c = 0; c < COMPONENTS; c++) {
        cell.U.of[c] = tile.plane[PLANE_D + component_turned(c, axis)][slot];
    }
    cell.p = tile.plane[PLANE_P][slot];
    return cell;
}

template <int dimensions> DEVICE Conserved tile_flux(const Tile<dimensions> &tile, int axis, Spot spot) {
    Conserved flux;
    UNROLLED for (int c = 0; c < COMPONENTS; c++) {
        flux.of[c] = tile.flux[c][face_slot(tile, axis, spot)];
    }
    return flux;
}

template <int dimensions> DEVICE void put_flux(Tile<dimensions> &tile, int axis, Spot spot, Conserved flux) {
    UNROLLED for (int c = 0; c < COMPONENTS; c++) {
        tile.flux[c][face_slot(tile, axis, spot)] = flux.of[c];
    }
}

template <int dimensions>
DEVICE void load_stencil_cell(const Tile<dimensions> &tile, int axis, Spot face, int k,
                              StencilValues &values) {
    const int slot = cell_slot(tile, face) + (k - GHOSTS) * cell_step(tile, axis);
    values.cell[k] = tile_cell(tile, axis, slot);
    values.flux[k] = cell_flux(values.cell[k], tile.per_z[slot]);
}

// It points into `values`, of which only what is read is loaded.
template <int dimensions>
DEVICE Stencil face_stencil(const Fields &fields, const Method &method, const Tile<dimensions> &tile,
                            const Frame &frame, int axis, Spot spot, StencilValues &values) {
    UNROLLED for (int k = 0; k < STENCIL; k++) {
        load_stencil_cell(tile, axis, spot, k, values);
    }
    return stencil_of_values(&values,
                             lambda_at(fields, method, axis, place_of(fields.layout, frame, spot).at));
}

// The cell around a whole tile that a thread loads: in the rows below and above, in the columns on either
// side, or at a corner. The last few threads get one that no stencil reads.
template <int dimensions> DEVICE Spot outer_spot() {
    constexpr int columns = Tile<dimensions>::columns, rows = Tile<dimensions>::rows, both = 2 * GHOSTS;
    const auto outside = [](int k, int length) { return k < GHOSTS ? k - GHOSTS : k - GHOSTS + length; };
    const int n = thread_in_block(), side = n - both * WARP, corner = side - both * rows;
    if (dimensions == 1)
        return {outside(n, columns), 0};
    if (side < 0)
        return {n % WARP, outside(n / WARP, rows)};
    if (corner < 0)
        return {outside(side % both, columns), side / both};
    return {corner % 2 ? columns : -1, corner < 2 ? -1 : rows + corner / 4};
}

// Whether a pressure and any other that is as close to `usual` are too close for `front_possible`. It takes
// integers: from one normal number to the next, the bits grow by 1 and the logarithm by at most a rounding.
DEVICE bool pressure_is_near(scalar p, scalar usual) {
    constexpr auto most = static_cast<scalar_bits>(FRONT_PRESSURE_JUMP * BY_PRECISION(0x1p52, 0x1p23));
    const scalar_bits least = bits_of(BY_PRECISION(0x1p-1000, 0x1p-120));
    return bits_of(usual) > least && bits_of(usual) - most < bits_of(p) && bits_of(p) - most < bits_of(usual);
}

// A wall turns the sign of a momentum that is 0.
DEVICE bool same_gas(Conserved a, Conserved b) {
    bool same = true;
    UNROLLED for (int c = 0; c < COMPONENTS; c++) {
        same &= c < MOMENTUM_X ? same_bits(a.of[c], b.of[c]) : a.of[c] == b.of[c];
    }
    return same;
}

// What a thread has seen in the cells that it loaded, against the tile's first.
struct Sight {
    bool varies;
    bool front; // a shock front may run along one of the tile's faces
};

// By all threads of the block. Until the next barrier, a thread may read only its own cell.
template <int dimensions>
DEVICE Sight load_tile(const Fields &fields, const Method &method, const Frame &frame, const Cell &first,
                       Tile<dimensions> &tile) {
    const Planes now = state_at(fields, fields.control->now + frame.corner.at);
    const Spot spots[] = {own_spot<dimensions>(), outer_spot<dimensions>()};
    Cell cells[2];
    bool read[2];
    Sight sight = {};
    UNROLLED for (int n = 0; n < 2; n++) {
        const int x = cells_beyond(spots[n].x, frame.width), y = cells_beyond(spots[n].y, frame.height);
        const bool near = x <= 1 && y <= 1;
        read[n] = near || (x <= GHOSTS && y <= 0) || (y <= GHOSTS && x <= 0);
        const int64_t at = read[n] ? spots[n].y * fields.layout.pitch + spots[n].x : 0;
        cells[n] = load_cell(now.plane, at);
        UNROLLED for (int end = -1; end <= 1; end += 2) {
            if (has_axis(&method, 2) && near)
                sight.front |= !pressure_is_near(now.plane[PLANE_P][at + end * fields.layout.sheet], first.p);
        }
        sight.front |= near && !pressure_is_near(cells[n].p, first.p);
    }
    UNROLLED for (int n = 0; n < 2; n++) {
        sight.varies |= !same_gas(cells[n].U, first.U) || !same_bits(cells[n].p, first.p);
        const scalar per_z = cell_per_enthalpy(cells[n]);
        if (read[n]) {
            const int slot = cell_slot(tile, spots[n]);
            tile.plane[PLANE_P][slot] = cells[n].p;
            UNROLLED for (int c = 0; c < COMPONENTS; c++) {
                tile.plane[PLANE_D + c][slot] = cells[n].U.of[c];
            }
            tile.per_z[slot] = per_z;
        }
    }
    sight.front = sight.front && fronts_are_guarded(&method);
    return sight;
}

#endif
