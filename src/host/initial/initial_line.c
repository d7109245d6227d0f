/* Cuts a line of a table into entries, and tells numbers from words and comments. */
#include "initial/initial_line.h"

#include "support/encoding.h"
#include "support/numbers.h"
#include "support/words.h"

#include <math.h>
#include <string.h>

const char *line_after_marks(const char *line) {
    line += strspn(line, " ");
    return line + strspn(line, "#%!/");
}

static size_t entry_length(const char *at, char separator) {
    if (separator != WIDE_GAP)
        return strcspn(at, separator == ' ' ? BLANKS : (char[]){separator, '\0'});
    size_t length = strcspn(at, BLANKS);
    while (at[length] == ' ' && !strchr(BLANKS, at[length + 1]))
        length += 1 + strcspn(at + length + 1, BLANKS);
    return length;
}

void line_split(const char *line, char separator, Row *row) {
    row->count = row->filled = 0;
    for (const char *at = line;; at++) {
        at += strspn(at, separator == '\t' ? " " : BLANKS);
        const char *start = at, *quote = *at == '"' ? strchr(at + 1, '"') : NULL;
        at = quote ? quote : at;
        at += entry_length(at, separator);
        const char *end = at;
        while (start < end && strchr(BLANKS "\"'", *start))
            start++;
        while (start < end && strchr(BLANKS "\"'", end[-1]))
            end--;
        if (row->count < MOST_NAMES)
            row->entries[row->count] = (Entry){start, (int)(end - start)};
        row->count++;
        row->filled = end > start ? row->count : row->filled;
        if (!*at)
            break;
    }
    if (separator == ' ' || separator == WIDE_GAP)
        row->count = row->filled;
}

bool entry_number(Entry entry, double *value) {
    char text[128];
    if (entry.length == 0 || entry.length >= (int)sizeof text || entry.start[entry.length - 1] == ',')
        return false;
    for (int n = 0; n < entry.length; n++) {
        const char letter = letter_lower(entry.start[n]);
        if (!strchr("0123456789+-.,ed", letter))
            return false;
        text[n] = (char)(letter == ',' ? '.' : letter == 'd' ? 'e' : letter);
    }
    text[entry.length] = '\0';
    const char *rest = text;
    return number_scan(&rest, value) && !*rest && isfinite(*value);
}

void line_make_plain(char *text) {
    char *out = text;
    while (*text) {
        uint32_t code = 0;
        const size_t length = encoding_next(text, &code);
        if (code == 0x2212 || code == 0x2013)
            *out++ = '-';
        else if (code == 0xA0 || code == 0x2009 || code == 0x202F)
            *out++ = ' ';
        else
            out = (char *)memmove(out, text, length) + length;
        text += length;
    }
    *out = '\0';
}

/* A spreadsheet's #N/A, #DIV/0! or #NAME? stands for a value, and starts no comment. */
static bool is_failed_formula(const char *at) {
    const size_t length = *at == '#' ? strspn(at + 1, "ABCDEFGHIJKLMNOPQRSTUVWXYZ/0") : 0;
    return length > 1 && (at[length + 1] == '!' || at[length + 1] == '?' || strncmp(at, "#N/A", 4) == 0 ||
                          strncmp(at, "#NV", 3) == 0);
}

bool line_is_comment(const char *line) {
    line += strspn(line, BLANKS ";,|\"");
    return !*line || (strchr("#%!", *line) && !is_failed_formula(line));
}

void line_cut_comment(char *line) {
    for (char *at = line; (at = strchr(at, '#')); at++)
        if (!is_failed_formula(at)) {
            *at = '\0';
            return;
        }
}

bool line_holds_numbers(const char *line, bool below_header) {
    int balance = 0;
    for (const char *at = line;
         *(at += strspn(at, BLANKS ";,|\"'")) && (*at != '#' || is_failed_formula(at));) {
        const Entry entry = {at, (int)strcspn(at, BLANKS ";,|\"'")};
        double value = 0;
        balance += entry_number(entry, &value) ? 2 : below_header ? 0 : -1;
        at += entry.length;
    }
    return balance > 0;
}

bool entry_is_nonzero(Entry entry, bool named_velocity) {
    double value = 0;
    if (entry_number(entry, &value))
        return value != 0;
    bool digits = false;
    for (int n = 0; n < entry.length; n++)
        digits = digits || strchr("123456789", entry.start[n]);
    return digits || named_velocity;
}
