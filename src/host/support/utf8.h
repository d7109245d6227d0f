/* Text from users and file systems, made fit for formats that must be UTF-8. */
#ifndef RAPIDITY_SUPPORT_UTF8_H
#define RAPIDITY_SUPPORT_UTF8_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Whether Unicode has room for a character with this code. */
bool is_character(uint32_t code);

/* Decodes one character from at most `left` bytes, and never past a zero. Returns its length, or 0 if it is
 * ill-formed. */
size_t utf8_decode(const unsigned char *at, size_t left, uint32_t *code);

/* A copy to free(), with U+FFFD for each byte that is not part of a character. NULL without memory. */
char *utf8_copy(const char *text);

#endif
