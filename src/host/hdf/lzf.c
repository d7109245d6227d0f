/* Decompresses h5py's LZF filter. */
#include "hdf/lzf.h"

#include <hdf5.h>

enum { LZF_FILTER = 32000, CHUNK_BYTES_PARAMETER = 2 };

/* Each item starts with the bits LLLDDDDD. With L = 0, D + 1 bytes follow as they are. Otherwise L + 2 bytes
 * repeat (L = 7 adds the next byte to that), from 256 D + the next byte + 1 places back. Returns the number
 * of bytes written, or 0 for damaged data. */
static size_t expand(const unsigned char *in, size_t in_bytes, unsigned char *out, size_t room) {
    size_t read = 0, written = 0;
    while (read < in_bytes) {
        const size_t code = in[read] >> 5, low = in[read] & 31U;
        const size_t item_bytes = code == 0 ? low + 2 : code == 7 ? 3 : 2;
        if (item_bytes > in_bytes - read)
            return 0;
        const size_t count = code == 0 ? low + 1 : code + 2 + (code == 7 ? in[read + 1] : 0U);
        const size_t back = code == 0 ? 0 : 256 * low + in[read + item_bytes - 1] + 1;
        if (count > room - written || back > written)
            return 0;
        const unsigned char *from = back ? out + written - back : in + read + 1;
        for (size_t n = 0; n < count; n++)
            out[written + n] = from[n];
        written += count;
        read += item_bytes;
    }
    return written;
}

static size_t decode(unsigned flags, size_t parameter_count, const unsigned parameters[], size_t bytes,
                     size_t *buffer_bytes, void **buffer) {
    if (!(flags & H5Z_FLAG_REVERSE) || parameter_count <= CHUNK_BYTES_PARAMETER)
        return 0;
    const size_t chunk_bytes = parameters[CHUNK_BYTES_PARAMETER];
    void *chunk = H5allocate_memory(chunk_bytes, false);
    if (!chunk || expand(*buffer, bytes, chunk, chunk_bytes) != chunk_bytes) {
        (void)H5free_memory(chunk);
        return 0;
    }
    (void)H5free_memory(*buffer);
    *buffer = chunk;
    *buffer_bytes = chunk_bytes;
    return chunk_bytes;
}

bool lzf_provide(int filter) {
    static const H5Z_class2_t decoder = {
        .version = H5Z_CLASS_T_VERS, .id = LZF_FILTER, .decoder_present = 1, .name = "lzf", .filter = decode};
    return filter == LZF_FILTER && H5Zregister(&decoder) >= 0;
}
