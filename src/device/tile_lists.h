// Which tiles a pass visits: all in a stage's first, and later those whose faces the fallback has changed.
#ifndef RAPIDITY_DEVICE_TILE_LISTS_H
#define RAPIDITY_DEVICE_TILE_LISTS_H

#include "device/fields.h"

DEVICE int64_t tiles_in_pass(const Fields &fields) {
    const Control *control = fields.control;
    return control->outcome.halted ? 0
           : control->pass         ? static_cast<int64_t>(control->counters.listed_tiles[control->pass % 2])
                                   : fields.tiles;
}

DEVICE unsigned *tile_list(const Fields &fields, int pass) {
    return pass % 2 ? fields.tile_lists[1] : fields.tile_lists[0];
}

DEVICE Place corner_in_pass(const Fields &fields, int dimensions, int64_t n) {
    const int pass = fields.control->pass;
    return tile_corner(fields.layout, dimensions,
                       pass ? tile_list(fields, pass)[n] : static_cast<unsigned>(n), fields.tiling);
}

// Lists the tile of a cell, once, for this pass (`later` is 0) or the next.
DEVICE void list_tile(const Fields &fields, Index cell, int later) {
    Control *control = fields.control;
    const auto tile = static_cast<unsigned>(
        fields.layout.dimensions > 1
            ? (cell.k * fields.tiling.down + cell.j / TILE_ROWS) * fields.tiling.across + cell.i / WARP
            : cell.i / BLOCK);
    const Word epoch = control->epoch + static_cast<Word>(later);
    const int pass = control->pass + later;
    if (atomicMax(&fields.tile_epochs[tile], epoch) < epoch)
        tile_list(fields, pass)[atomicAdd(&control->counters.listed_tiles[pass % 2], Word{1})] = tile;
}

#endif
