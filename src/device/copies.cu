// Fields across the bus, piece by piece through the pinned staging buffer.
#include "device/device.h"

// Calls `move(offset on the device, offset on the host, piece)`. A piece is whole rows, or a part of one.
template <class Move> static void in_pieces(Device *device, Rows rows, Move move) {
    const size_t room = device->staging_bytes, height = rows.pitch <= room ? room / rows.pitch : 1;
    for (size_t row = 0; row < rows.count && device->status == RAP_OK; row += height)
        for (size_t done = 0; done < rows.row_bytes && device->status == RAP_OK; done += room) {
            const size_t left = rows.row_bytes - done, rows_left = rows.count - row;
            move(row * rows.pitch + done, row * rows.row_bytes + done,
                 Rows{left < room ? left : room, rows.pitch, rows_left < height ? rows_left : height});
        }
}

static void copy_piece(Device *device, void *to, const void *from, Rows piece, cudaMemcpyKind kind) {
    CUDA(device,
         cudaMemcpyAsync(to, from, (piece.count - 1) * piece.pitch + piece.row_bytes, kind, device->stream));
    CUDA(device, cudaStreamSynchronize(device->stream));
}

// `put(to, offset on the host, bytes)` fills a row of the staging buffer. What lies between the rows on the
// device is overwritten.
template <class Put> static void upload(Device *device, void *to, Rows rows, Put put) {
    in_pieces(device, rows, [&](size_t on_device, size_t on_host, Rows piece) {
        for (size_t row = 0; row < piece.count; row++)
            put(device->staging + row * piece.pitch, on_host + row * rows.row_bytes, piece.row_bytes);
        copy_piece(device, static_cast<char *>(to) + on_device, device->staging, piece,
                   cudaMemcpyHostToDevice);
    });
}

template <class Take> static void download(Device *device, const void *from, Rows rows, Take take) {
    in_pieces(device, rows, [&](size_t on_device, size_t on_host, Rows piece) {
        copy_piece(device, device->staging, static_cast<const char *>(from) + on_device, piece,
                   cudaMemcpyDeviceToHost);
        for (size_t row = 0; row < piece.count; row++)
            take(device->staging + row * piece.pitch, on_host + row * rows.row_bytes, piece.row_bytes);
    });
}

void upload_rows(Device *device, void *to, const void *from, Rows rows) {
    upload(device, to, rows, [&](char *row, size_t offset, size_t bytes) {
        memcpy(row, static_cast<const char *>(from) + offset, bytes);
    });
}

void download_rows(Device *device, void *to, const void *from, Rows rows) {
    download(device, from, rows, [&](const char *row, size_t offset, size_t bytes) {
        memcpy(static_cast<char *>(to) + offset, row, bytes);
    });
}

// Calls `move(offset in a plane, values before, rows)` for each sheet.
template <class Move> static void in_sheets(const Layout &layout, Box part, Move move) {
    const Index extent = box_extent(part);
    const Rows rows = {static_cast<size_t>(extent.i) * sizeof(scalar),
                       static_cast<size_t>(layout.pitch) * sizeof(scalar), static_cast<size_t>(extent.j)};
    for (int64_t k = 0; k < extent.k; k++)
        move(layout_index(&layout, index_moved(part.first, 2, k)),
             static_cast<size_t>(k * extent.i * extent.j), rows);
}

void upload_part(Device *device, scalar *plane, bool density, Box part, const double *values) {
    in_sheets(device->fields.layout, part, [&](int64_t at, size_t before, Rows rows) {
        upload(device, plane + at, rows, [&](void *row, size_t offset, size_t bytes) {
            for (size_t n = 0; n < bytes / sizeof(scalar); n++)
                static_cast<scalar *>(row)[n] = value_stored(&device->fields.method, density,
                                                             values[before + offset / sizeof(scalar) + n]);
        });
    });
}

void download_part(Device *device, const scalar *plane, bool density, Box part, double *values) {
    in_sheets(device->fields.layout, part, [&](int64_t at, size_t before, Rows rows) {
        download(device, plane + at, rows, [&](const void *row, size_t offset, size_t bytes) {
            for (size_t n = 0; n < bytes / sizeof(scalar); n++)
                values[before + offset / sizeof(scalar) + n] =
                    value_given(&device->fields.method, density, static_cast<const scalar *>(row)[n]);
        });
    });
}
