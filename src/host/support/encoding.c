/* Decodes text of any common encoding to UTF-8. */
#include "support/encoding.h"

#include "support/error.h"
#include "support/utf8.h"

#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

enum { BYTE_ORDER_MARK = 0xFEFF, REPLACEMENT = 0xFFFD, DOS_END_OF_FILE = 0x1A };

typedef struct {
    const unsigned char *at, *end;
    int width; /* of a code unit, in bytes */
    bool big_endian;
} Reader;

static uint32_t peek_unit(const Reader *reader) {
    uint32_t unit = 0;
    for (int n = 0; n < reader->width; n++)
        unit = unit << 8 | reader->at[reader->big_endian ? n : reader->width - 1 - n];
    return unit;
}

/* A text begins with a byte-order mark or with ASCII; either one shows the width and order of the units. */
static Reader reader_start(const char *bytes, size_t length) {
    const unsigned char *first = (const unsigned char *)bytes;
    for (int width = 4; width > 1; width /= 2)
        for (int big = 0; big < 2 && length >= (size_t)width; big++) {
            const Reader reader = {first, first + length, width, big};
            const uint32_t unit = peek_unit(&reader);
            if (unit == BYTE_ORDER_MARK || (unit > 0 && unit < 0x80))
                return reader;
        }
    return (Reader){first, first + length, 1, false};
}

/* Windows-1252 puts its quotes and dashes where Latin-1 has control codes. */
static uint32_t from_windows(unsigned char byte) {
    static const uint32_t punctuation[] = {0x2018, 0x2019, 0x201C, 0x201D, 0x2022, 0x2013, 0x2014};
    if (byte >= 0x91 && byte <= 0x97)
        return punctuation[byte - 0x91];
    return byte == 0x84 ? 0x201E : byte;
}

static size_t next_narrow(const unsigned char *at, size_t left, uint32_t *character) {
    const size_t length = utf8_decode(at, left, character);
    if (length == 0)
        *character = from_windows(at[0]);
    return length ? length : 1;
}

size_t encoding_next(const char *text, uint32_t *character) {
    return next_narrow((const unsigned char *)text, 4, character);
}

static uint32_t take(Reader *reader) {
    uint32_t code = 0;
    if (reader->width == 1) {
        reader->at += next_narrow(reader->at, (size_t)(reader->end - reader->at), &code);
        return code;
    }
    code = peek_unit(reader);
    reader->at += reader->width;
    if (reader->width == 2 && code >> 10 == 0xD800 >> 10 && reader->end - reader->at >= 2 &&
        peek_unit(reader) >> 10 == 0xDC00 >> 10) {
        code = 0x10000 + ((code & 0x3FF) << 10 | (peek_unit(reader) & 0x3FF));
        reader->at += 2;
    }
    return is_character(code) ? code : REPLACEMENT;
}

static char *put(char *out, uint32_t code) {
    const int tail = (code >= 0x80) + (code >= 0x800) + (code >= 0x10000);
    *out++ = (char)(tail ? 0xFF80U >> tail | code >> 6 * tail : code);
    for (int n = tail - 1; n >= 0; n--)
        *out++ = (char)(0x80 | (code >> 6 * n & 0x3F));
    return out;
}

rap_status encoding_decode(const char *bytes, size_t length, char **text, rap_error *error) {
    char *decoded = malloc(3 * length + 1);
    if (!decoded)
        return FAIL(error, RAP_NO_MEMORY, "no memory for the text");
    char *out = decoded;
    uint32_t before = 0;
    for (Reader reader = reader_start(bytes, length); reader.end - reader.at >= reader.width;) {
        const uint32_t code = take(&reader);
        if (code == 0) {
            free(decoded);
            return FAIL(error, RAP_BAD_INPUT, "this is binary data, not the text of a case");
        }
        const bool last = reader.at == reader.end;
        if (code != BYTE_ORDER_MARK && !(code == '\n' && before == '\r') &&
            !(code == DOS_END_OF_FILE && last))
            out = put(out, code == '\r' ? '\n' : code);
        before = code;
    }
    *out = '\0';
    *text = decoded;
    return RAP_OK;
}
