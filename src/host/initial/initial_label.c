/* Sets aside the brackets in a table's header, and tells whether they mark logarithms. */
#include "initial/initial_label.h"

#include "support/words.h"

#include <string.h>

void label_blank_brackets(char *line) {
    for (char *open = line; (open = strpbrk(open, "(["));) {
        const char *close = strchr(open, *open == '(' ? ')' : ']');
        if (!close)
            return;
        memset(open, ' ', (size_t)(close - open) + 1);
    }
}

Label label_of(const char *start, size_t length) {
    Label label = {""};
    size_t used = 0;
    for (size_t n = 0; n < length; n++) {
        if (strchr(" \t\"", start[n]))
            continue;
        /* Room for a space and a whole character of UTF-8, which is never cut. */
        const size_t room = (start[n] & 0xC0) == 0x80 ? 1 : 5;
        if (used + room + sizeof "..." > sizeof label.text) {
            memcpy(label.text + used, "...", sizeof "...");
            break;
        }
        if (used > 0 && strchr(" \t", start[n - 1]))
            label.text[used++] = ' ';
        label.text[used++] = start[n];
    }
    return label;
}

bool label_has_brackets(const Label *label) {
    return strpbrk(label->text, "([") != NULL;
}

bool label_is_logarithm(const Label *label) {
    Label lower = *label;
    for (char *at = lower.text; *at; at++)
        *at = letter_lower(*at);
    if (strstr(lower.text, "spac") || strstr(lower.text, "grid"))
        return false;
    for (const char *at = lower.text; *at;) {
        const size_t length = strspn(at, "abcdefghijklmnopqrstuvwxyz");
        if (strncmp(at, "log", 3) == 0 || (length == 3 && strncmp(at, "dex", 3) == 0) ||
            (length == 2 && at[0] == 'l' && strchr("ng", at[1])))
            return true;
        at += length ? length : 1;
    }
    return false;
}
