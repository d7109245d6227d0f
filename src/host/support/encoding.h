/* Text in the encodings that editors save, as UTF-8 with LF line ends. */
#ifndef RAPIDITY_SUPPORT_ENCODING_H
#define RAPIDITY_SUPPORT_ENCODING_H

#include <rapidity/status.h>

#include <stddef.h>
#include <stdint.h>

/* Takes UTF-8, UTF-16 or UTF-32, with or without a byte-order mark. Bytes that are not UTF-8 count as
 * Windows-1252, which holds Latin-1. The caller frees `text`. */
rap_status encoding_decode(const char *bytes, size_t length, char **text, rap_error *error);

/* The character at `text`, which is UTF-8 and ends in NUL; returns its length in bytes. */
size_t encoding_next(const char *text, uint32_t *character);

#endif
