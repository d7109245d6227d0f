/* Reads and writes HDF5 datasets, with their checksums. */
#include "hdf/array.h"

#include "team/team.h"

#include <stdlib.h>
#include <string.h>

static const char CHECKSUM[] = "checksum";
/* Far above the limit on a case file's size. */
static const double MOST_TEXT_BYTES = 256e6;

/* SplitMix64's output function. It is one-to-one, so a change in any one value changes the sum. */
static uint64_t term(uint64_t bits, int64_t index) {
    uint64_t z = bits + ((uint64_t)index + 1) * 0x9e3779b97f4a7c15U;
    z = (z ^ (z >> 30U)) * 0xbf58476d1ce4e5b9U;
    z = (z ^ (z >> 27U)) * 0x94d049bb133111ebU;
    return z ^ (z >> 31U);
}

Hyperslab hyperslab_of(rap_block block, int dimensions) {
    Hyperslab slab = {{0}, {0}};
    for (int axis = 0; axis < dimensions; axis++) {
        slab.start[dimensions - 1 - axis] = (hsize_t)block_span(block, axis).first;
        slab.extent[dimensions - 1 - axis] = (hsize_t)block_span(block, axis).count;
    }
    return slab;
}

static int dimensions_of(const Array *array) {
    return array->sheets ? 3 : array->rows ? 2 : 1;
}

rap_block array_whole(const Array *array) {
    return (rap_block){
        0, 0, array->columns, array->rows ? array->rows : 1, 0, array->sheets ? array->sheets : 1};
}

uint64_t array_checksum(const Array *array, const void *values) {
    const rap_block block = array->block, whole = array_whole(array);
    const uint8_t *next = values;
    uint64_t sum = 0;
    for (int64_t row = 0; row < block.ny * block.nz; row++) {
        const int64_t first =
            block_place(whole, block.i0, block.j0 + row % block.ny, block.k0 + row / block.ny);
        for (int64_t i = 0; i < block.nx; i++) {
            uint64_t bits = *next;
            if (!array->bytes)
                memcpy(&bits, next, sizeof bits);
            next += array->bytes ? 1 : sizeof bits;
            sum += term(bits, first + i);
        }
    }
    return sum;
}

/* Halves of 32 bits add exactly as doubles, for up to 2^21 ranks. */
uint64_t checksum_total(rap_team *team, uint64_t checksum) {
    double halves[2] = {(double)(checksum >> 32U), (double)(checksum & UINT32_MAX)};
    team_sum(team, halves, 2);
    return ((uint64_t)halves[0] << 32U) + (uint64_t)halves[1];
}

uint64_t checksum_stored(Hdf *file, const char *name) {
    uint64_t checksum = 0;
    hdf_read_number(file, name, CHECKSUM, H5T_NATIVE_UINT64, &checksum);
    return checksum;
}

/* Writes the block from `source`, or else reads it into `target`, in `count` calls. */
static void transfer(Hdf *file, hid_t dataset, const Array *array, const void *source, void *target,
                     int64_t most, int64_t count) {
    const hid_t type = array->bytes ? H5T_NATIVE_UINT8 : H5T_NATIVE_DOUBLE;
    const hid_t stored = H5Dget_space(dataset), how = H5Pcreate(H5P_DATASET_XFER);
#ifdef RAPIDITY_HAS_MPI
    if (file->team)
        hdf_check(file, H5Pset_dxpl_mpio(how, H5FD_MPIO_COLLECTIVE), array->name);
#endif
    size_t offset = 0;
    for (int64_t n = 0; n < count; n++) {
        const rap_block piece = block_piece(array->block, most, n);
        const Hyperslab slab = hyperslab_of(piece, dimensions_of(array));
        const hid_t held = H5Screate_simple(dimensions_of(array), slab.extent, NULL);
        hdf_check(file,
                  block_size(piece) == 0
                      ? H5Sselect_none(stored)
                      : H5Sselect_hyperslab(stored, H5S_SELECT_SET, slab.start, NULL, slab.extent, NULL),
                  array->name);
        hdf_check(file,
                  target ? H5Dread(dataset, type, held, stored, how, (char *)target + offset)
                         : H5Dwrite(dataset, type, held, stored, how, (const char *)source + offset),
                  array->name);
        hdf_release(held);
        offset += (size_t)block_size(piece) * (array->bytes ? 1 : sizeof(double));
    }
    hdf_release(how);
    hdf_release(stored);
}

/* Collective. */
static hid_t type_in_file(const Hdf *file, const Array *array, const void *values) {
    if (!array->narrow)
        return array->bytes ? H5T_STD_U8LE : H5T_IEEE_F64LE;
    const double *numbers = values;
    double lossy = 0;
    for (int64_t n = 0; n < block_size(array->block) && lossy == 0; n++)
        lossy = (double)(float)numbers[n] != numbers[n];
    team_max(file->team, &lossy, 1);
    return lossy > 0 ? H5T_IEEE_F64LE : H5T_IEEE_F32LE;
}

void array_write_in_pieces(Hdf *file, const Array *array, const void *values, int64_t piece_values) {
    const Hyperslab whole = hyperslab_of(array_whole(array), dimensions_of(array));
    const hid_t space = H5Screate_simple(dimensions_of(array), whole.extent, NULL);
    const hid_t dataset = hdf_create_dataset(file, array->name, type_in_file(file, array, values), space);
    double count = (double)block_piece_count(array->block, piece_values);
    team_max(file->team, &count, 1);
    transfer(file, dataset, array, values, NULL, piece_values, (int64_t)count);
    hdf_release(dataset);
    hdf_release(space);
    const uint64_t checksum = checksum_total(file->team, array_checksum(array, values));
    hdf_write_number(file, array->name, CHECKSUM, H5T_NATIVE_UINT64, &checksum);
}

void array_write(Hdf *file, const Array *array, const void *values) {
    array_write_in_pieces(file, array, values, PIECE_VALUES);
}

static bool has_form(hid_t dataset, const Array *array) {
    const hid_t space = H5Dget_space(dataset), type = H5Dget_type(dataset);
    const int dimensions = dimensions_of(array);
    const Hyperslab whole = hyperslab_of(array_whole(array), dimensions);
    hsize_t shape[3] = {0};
    const bool fits =
        (array->bytes ? H5Tequal(type, H5T_STD_U8LE) > 0
                      : H5Tequal(type, H5T_IEEE_F64LE) > 0 || H5Tequal(type, H5T_IEEE_F32LE) > 0) &&
        H5Sget_simple_extent_ndims(space) == dimensions &&
        H5Sget_simple_extent_dims(space, shape, NULL) >= 0 && memcmp(shape, whole.extent, sizeof shape) == 0;
    hdf_release(type);
    hdf_release(space);
    return fits;
}

void array_read(Hdf *file, const Array *array, void *values) {
    const hid_t dataset = hdf_open_dataset(file, array->name);
    if (dataset < 0)
        return;
    if (has_form(dataset, array))
        transfer(file, dataset, array, NULL, values, PIECE_VALUES,
                 block_piece_count(array->block, PIECE_VALUES));
    else
        hdf_fail(file, "%s has the wrong shape or type", array->name);
    hdf_release(dataset);
}

static uint64_t text_checksum(const char *text, size_t size) {
    const Array array = {.bytes = true, .block = block_line(0, (int64_t)size)};
    return array_checksum(&array, text);
}

void strings_write(Hdf *file, const char *name, const char *const *items, int count, bool scalar) {
    size_t width = 1;
    for (int n = 0; n < count; n++)
        if (strlen(items[n]) > width)
            width = strlen(items[n]);
    char *text = calloc((size_t)count + 1, width);
    for (int n = 0; text && n < count; n++)
        memcpy(text + (size_t)n * width, items[n], strlen(items[n]));
    const hsize_t length = (hsize_t)count;
    const hid_t type = H5Tcopy(H5T_C_S1);
    const hid_t space = scalar ? H5Screate(H5S_SCALAR) : H5Screate_simple(1, &length, NULL);
    (void)H5Tset_size(type, width);
    (void)H5Tset_strpad(type, H5T_STR_NULLPAD);
    (void)H5Tset_cset(type, H5T_CSET_UTF8);
    const hid_t dataset = hdf_create_dataset(file, name, type, space);
    if (!text)
        hdf_fail(file, "no memory for %s", name);
    else if (count > 0 && rap_team_rank(file->team) == 0)
        hdf_check(file, H5Dwrite(dataset, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, text), name);
    hdf_release(dataset);
    hdf_release(space);
    hdf_release(type);
    uint64_t checksum = text ? text_checksum(text, (size_t)count * width) : 0;
    team_broadcast(file->team, &checksum, sizeof checksum, 0);
    hdf_write_number(file, name, CHECKSUM, H5T_NATIVE_UINT64, &checksum);
    free(text);
}

static Strings read_texts(Hdf *file, const char *name, hid_t dataset, hid_t type, size_t count) {
    const size_t width = H5Tget_size(type);
    const char **items = calloc(1, (count + 1) * sizeof *items + count * (width + 1));
    if (!items) {
        hdf_fail(file, "no memory for %s", name);
        return (Strings){0};
    }
    char *text = (char *)(items + count + 1);
    if (hdf_check(file, H5Dread(dataset, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, text), name) &&
        text_checksum(text, count * width) != checksum_stored(file, name))
        hdf_fail(file, "%s does not match its checksum", name);
    /* From the last, spread them out to give each an end. */
    for (size_t n = count; n-- > 0;) {
        char *item = memmove(text + n * (width + 1), text + n * width, width);
        item[width] = '\0';
        items[n] = item;
    }
    if (!file->failed)
        return (Strings){items, (int)count};
    free((void *)items);
    return (Strings){0};
}

Strings strings_read(Hdf *file, const char *name) {
    Strings strings = {0};
    const hid_t dataset = hdf_open_dataset(file, name);
    if (dataset < 0)
        return strings;
    const hid_t space = H5Dget_space(dataset), type = H5Dget_type(dataset);
    const hssize_t count = H5Sget_simple_extent_npoints(space);
    if (H5Tget_class(type) != H5T_STRING || H5Tis_variable_str(type) != 0 || count < 0 ||
        (double)count * ((double)H5Tget_size(type) + sizeof(char *)) > MOST_TEXT_BYTES)
        hdf_fail(file, "%s is not text of a fit length", name);
    else
        strings = read_texts(file, name, dataset, type, (size_t)count);
    hdf_release(type);
    hdf_release(space);
    hdf_release(dataset);
    return strings;
}
