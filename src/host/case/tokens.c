/* Splits a case's text into Lua's tokens. */
#include "case/tokens.h"

#include "support/encoding.h"
#include "support/words.h"

#include <string.h>

/* No replacement is longer than the character that it replaces. */
static const struct {
    uint32_t first, last;
    const char *plain;
} typeset[] = {
    {0x00A0, 0x00A0, " "},  {0x00B4, 0x00B4, "'"},  {0x02C6, 0x02C6, "^"}, {0x2000, 0x200A, " "},
    {0x200B, 0x200F, ""},   {0x2010, 0x2014, "-"},  {0x2018, 0x201B, "'"}, {0x201C, 0x201F, "\""},
    {0x202A, 0x202E, ""},   {0x202F, 0x202F, " "},  {0x205F, 0x205F, " "}, {0x2060, 0x2060, ""},
    {0x2212, 0x2212, "-"},  {0x2217, 0x2217, "*"},  {0x3000, 0x3000, " "}, {0xFB00, 0xFB00, "ff"},
    {0xFB01, 0xFB01, "fi"}, {0xFB02, 0xFB02, "fl"},
};

/* The ASCII for the character at `text`, or NULL if it is not a typeset one. */
static const char *plain_for(const char *text, size_t *length) {
    uint32_t code = 0;
    *length = encoding_next(text, &code);
    for (size_t n = 0; code >= 0x80 && n < sizeof typeset / sizeof typeset[0]; n++)
        if (code >= typeset[n].first && code <= typeset[n].last)
            return typeset[n].plain;
    return NULL;
}

/* The straight quote that the character at `text` is or stands for; else 0. */
static char quote_at(const char *text, size_t *length) {
    const char *plain = plain_for(text, length);
    const char *mark = plain ? plain : text;
    return (char)(*mark == '"' || *mark == '\'' ? *mark : 0);
}

static bool is_digit(char c) {
    return c >= '0' && c <= '9';
}

static bool is_name_part(char c) {
    return is_digit(c) || c == '_' || (letter_lower(c) >= 'a' && letter_lower(c) <= 'z');
}

/* The length of an opening "[[" or "[==[" at `text`; else 0. */
static size_t long_opening(const char *text) {
    const size_t level = *text == '[' ? strspn(text + 1, "=") : 0;
    return *text == '[' && text[level + 1] == '[' ? level + 2 : 0;
}

static const char *long_closing(const char *text, size_t opening) {
    for (text += opening; *text; text++)
        if (*text == ']' && strspn(text + 1, "=") == opening - 2 && text[opening - 1] == ']')
            break;
    return text;
}

static const char *skip_blanks(const char *text) {
    for (;;) {
        text += strspn(text, " \t\n\v\f");
        if (text[0] != '-' || text[1] != '-')
            return text;
        const size_t opening = long_opening(text + 2);
        text = opening ? long_closing(text + 2, opening) : text + strcspn(text, "\n");
        text += *text ? opening : 0;
    }
}

/* A curly quote closes a string too, unless the string has straight quotes and that one opens a quotation. */
static void scan_quoted(Token *token, char quote, size_t opening) {
    const char *at = token->inner = token->start + opening;
    bool only_straight = false;
    size_t length = 0;
    for (; *at && *at != '\n'; at += length) {
        if (*at == '\\' && at[1]) {
            length = at[1] == 'z' ? 2 + strspn(at + 2, " \t\n") : 2;
        } else if (quote_at(at, &length) == quote) {
            const bool opens = strncmp(at, quote == '"' ? "\u201C" : "\u2018", 3) == 0;
            only_straight = only_straight || (opens && opening == 1);
            if (length == 1 || !only_straight)
                break;
        }
    }
    token->length = (int)(at - token->inner);
    token->end = *at && *at != '\n' ? at + length : at;
}

/* Takes in letters too, so that "1d-3" is one token. */
static const char *number_end(const char *at) {
    const char *exponents = at[0] == '0' && letter_lower(at[1]) == 'x' ? "pP" : "eEdD";
    for (at++; is_name_part(*at) || *at == '.' || ((*at == '+' || *at == '-') && strchr(exponents, at[-1]));)
        at++;
    return at;
}

static const char *mark_end(const char *at, size_t length) {
    static const char *const long_marks[] = {
        "...", "..", "==", "~=", "<=", ">=", "!=", "**", "//", "/*", "&&", "||", "::"};
    for (size_t n = 0; n < sizeof long_marks / sizeof long_marks[0]; n++)
        if (*at == *long_marks[n] && strncmp(at, long_marks[n], strlen(long_marks[n])) == 0)
            return at + strlen(long_marks[n]);
    return at + length;
}

static Token scan(const char *at) {
    Token token = {.kind = TOKEN_STRING, .start = at, .end = at, .inner = at};
    size_t length = 0;
    const char quote = quote_at(at, &length);
    const size_t opening = long_opening(at);
    if (quote) {
        scan_quoted(&token, quote, length);
        return token;
    }
    if (opening) {
        const char *closing = long_closing(at, opening);
        token.inner = at + opening;
        token.length = (int)(closing - token.inner);
        token.end = *closing ? closing + opening : closing;
        return token;
    }
    if (!*at) {
        token.kind = TOKEN_END;
    } else if (is_digit(*at) || (*at == '.' && is_digit(at[1]))) {
        token.kind = TOKEN_NUMBER;
        token.end = number_end(at);
    } else if (is_name_part(*at)) {
        token.kind = TOKEN_NAME;
        while (is_name_part(*token.end))
            token.end++;
    } else {
        token.kind = TOKEN_MARK;
        token.end = mark_end(at, length);
    }
    token.length = (int)(token.end - at);
    return token;
}

Token token_after(const Token *token) {
    Token next = scan(skip_blanks(token->end));
    next.line = token->line;
    for (const char *at = token->start; at < next.start; at++)
        next.line += *at == '\n';
    return next;
}

Token token_first(const char *text) {
    return token_after(&(Token){.start = text, .end = text, .line = 1});
}

bool token_is(const Token *token, const char *text) {
    return token->kind != TOKEN_STRING && token->kind != TOKEN_END &&
           strncmp(token->inner, text, (size_t)token->length) == 0 && !text[token->length];
}

bool token_among(const Token *token, const char *list) {
    if (token->kind != TOKEN_NAME && token->kind != TOKEN_MARK)
        return false;
    for (const char *at = list; at[1]; at = strchr(at + 1, ' '))
        if (strncmp(at + 1, token->inner, (size_t)token->length) == 0 && at[1 + token->length] == ' ')
            return true;
    return false;
}

bool token_says(const Token *token, const char *word) {
    for (int n = 0; n < token->length; n++)
        if (letter_lower(token->inner[n]) != letter_lower(word[n]))
            return false;
    return token->kind != TOKEN_END && !word[token->length];
}

static char *copy(char *out, const char *start, const char *end) {
    memmove(out, start, (size_t)(end - start));
    return out + (end - start);
}

static char *copy_plain(char *out, const char *start, const char *end) {
    for (size_t length = 0; start < end; start += length) {
        const char *plain = plain_for(start, &length);
        out = plain ? copy(out, plain, plain + strlen(plain)) : copy(out, start, start + length);
    }
    return out;
}

void word_make_plain(char *word) {
    *copy_plain(word, word, word + strlen(word)) = '\0';
}

/* The output never overtakes the token being read. */
void tokens_make_plain(char *text) {
    char *out = text;
    for (const char *at = text; *at;) {
        const Token token = scan(skip_blanks(at));
        const char *inner_end = token.inner + token.length;
        out = copy_plain(copy(out, at, token.start), token.start, token.inner);
        out = (token.kind == TOKEN_STRING ? copy : copy_plain)(out, token.inner, inner_end);
        out = copy_plain(out, inner_end, token.end);
        at = token.end;
    }
    *out = '\0';
}
