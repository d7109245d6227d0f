/* Checks and mends UTF-8. */
#include "support/utf8.h"

#include <stdlib.h>
#include <string.h>

bool is_character(uint32_t code) {
    return code <= 0x10FFFF && (code < 0xD800 || code > 0xDFFF);
}

size_t utf8_decode(const unsigned char *at, size_t left, uint32_t *code) {
    static const uint32_t smallest[] = {0, 0, 0x80, 0x800, 0x10000};
    *code = at[0];
    if (at[0] < 0xC0 || at[0] >= 0xF8)
        return at[0] < 0x80;
    const size_t length = 2U + (at[0] >= 0xE0) + (at[0] >= 0xF0);
    *code &= 0x7FU >> length;
    size_t read = 1;
    for (; read < length && read < left && (at[read] & 0xC0U) == 0x80; read++)
        *code = *code << 6U | (at[read] & 0x3FU);
    return read == length && *code >= smallest[length] && is_character(*code) ? length : 0;
}

char *utf8_copy(const char *text) {
    static const char replacement[] = "\xef\xbf\xbd";
    char *copy = calloc(strlen(text) + 1, strlen(replacement));
    for (char *end = copy; end && *text;) {
        uint32_t code = 0;
        const size_t length = utf8_decode((const unsigned char *)text, 4, &code);
        end = length ? mempcpy(end, text, length) : stpcpy(end, replacement);
        text += length ? length : 1;
    }
    return copy;
}
