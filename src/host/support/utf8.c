#include "support/utf8.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>

int utf8_length(const char *text) {
    static const uint32_t smallest[] = {0, 0, 0x80, 0x800, 0x10000};
    const unsigned char *bytes = (const unsigned char *)text;
    if (bytes[0] < 0x80)
        return 1;
    if (bytes[0] < 0xc0 || bytes[0] >= 0xf8)
        return 0;
    const int length = 2 + (bytes[0] >= 0xe0) + (bytes[0] >= 0xf0);
    uint32_t code = bytes[0] & (0x7fU >> length);
    for (int n = 1; n < length; n++) {
        if ((bytes[n] & 0xc0U) != 0x80)
            return 0;
        code = code << 6U | (bytes[n] & 0x3fU);
    }
    return code >= smallest[length] && code <= 0x10ffff && (code < 0xd800 || code > 0xdfff) ? length : 0;
}

char *utf8_copy(const char *text) {
    static const char replacement[] = "\xef\xbf\xbd";
    char *copy = calloc(strlen(text) + 1, strlen(replacement));
    for (char *end = copy; end && *text;) {
        const size_t length = (size_t)utf8_length(text);
        end = length ? mempcpy(end, text, length) : stpcpy(end, replacement);
        text += length ? length : 1;
    }
    return copy;
}
