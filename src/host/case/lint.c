/* Finds other languages' habits in a case's text, and says what Lua wants. */
#include "case/lint.h"

#include "case/tokens.h"
#include "support/encoding.h"
#include "support/error.h"
#include "support/words.h"

#include <stdlib.h>
#include <string.h>

/* Deeper than Lua's compiler goes. */
enum { MAX_DEPTH = 256 };

typedef enum { IN_BLOCK, IN_TABLE, IN_CALL, IN_BRACKETS } Context;

typedef struct {
    Context context;
    /* Whether a comma is to be expected: in a table's unnamed entry, a `for`, or a list under way. */
    bool listing;
    bool spaced;      /* a comma here had a space after it */
    Token tight;      /* the number before the last comma here that stood between digits */
    size_t first_key; /* this table's keys in Lint.keys */
} Level;

typedef struct {
    Token before, token, next;
    Level levels[MAX_DEPTH];
    int depth;
    Token *keys;
    size_t key_count, key_room;
    rap_error *error;
} Lint;

#define REFUSE(token, format, ...) FAIL(lint->error, RAP_BAD_INPUT, ":%d: " format, (token).line, __VA_ARGS__)
#define SHOWN(token) ((token).length < 60 ? (token).length : 60), (token).inner

static const char keywords[] =
    " and break do else elseif end for function goto if in local not or repeat return "
    "then until while ";

static bool is_variable(const Token *token) {
    return token->kind == TOKEN_NAME && !token_among(token, keywords);
}

static bool ends_value(const Token *token) {
    return is_variable(token) || token->kind == TOKEN_NUMBER || token->kind == TOKEN_STRING ||
           token_among(token, " ) ] } ... ");
}

/* '#' is Lua's length operator, so it is a comment only where no length can stand or be meant. */
static bool is_hash_comment(const Lint *lint) {
    if (lint->before.kind == TOKEN_END || ends_value(&lint->before) ||
        token_among(&lint->before, " end do then else repeat break "))
        return true;
    if (!token_among(&lint->before, " { , ; ") || lint->levels[lint->depth].context != IN_TABLE)
        return token_is(&lint->before, ";");
    const Token after = token_after(&lint->next);
    return lint->next.start != lint->token.end || !is_variable(&lint->next) || is_variable(&after) ||
           token_is(&after, "=");
}

static rap_status check_mark(const Lint *lint) {
    static const struct {
        const char *mark, *advice;
    } foreign[] = {{"**", "write a power with '^'"},
                   {"!=", "write '~='"},
                   {"&&", "write 'and'"},
                   {"||", "write 'or'"},
                   {"/*", "a comment starts with '--'"},
                   {"!", "a comment starts with '--', and negation is 'not'"}};
    const Token *token = &lint->token;
    for (size_t n = 0; n < sizeof foreign / sizeof foreign[0]; n++)
        if (token_is(token, foreign[n].mark))
            return REFUSE(*token, "'%s' is not Lua: %s", foreign[n].mark, foreign[n].advice);
    const bool no_operand = !ends_value(&lint->before);
    if ((token_is(token, "#") && is_hash_comment(lint)) || (token_among(token, " // % ") && no_operand))
        return REFUSE(*token, "'%.*s' does not start a comment in Lua: write '--'", SHOWN(*token));
    if (token_is(token, "[") && token_is(&lint->before, "="))
        return REFUSE(*token, "a list or range stands in braces, not brackets: %s", "{0, 1}");
    uint32_t code = 0;
    (void)encoding_next(token->start, &code);
    if (code >= 0x80)
        return REFUSE(*token, "the character '%.*s' (U+%04X) can stand only in a comment or a string",
                      SHOWN(*token), code);
    return RAP_OK;
}

static rap_status check_number(const Lint *lint) {
    const Token *token = &lint->token;
    const int digits = (int)strspn(token->start, "0123456789.");
    if (letter_lower(token->start[digits]) == 'd' && digits + 1 < token->length &&
        strchr("+-0123456789", token->start[digits + 1]))
        return REFUSE(*token, "'%.*s' has a Fortran exponent: write %.*se%.*s", SHOWN(*token), digits,
                      token->start, token->length - digits - 1, token->start + digits + 1);
    return RAP_OK;
}

/* Whether the comma could be the decimal comma of one number: "0,5" or "1,5e-3", but not "0.5,1" or "1,2,3".
 */
static bool splits_number(const Lint *lint) {
    const Token *whole = &lint->before, *part = &lint->next;
    return whole->kind == TOKEN_NUMBER &&
           whole->start + strspn(whole->start, "0123456789") == lint->token.start &&
           part->kind == TOKEN_NUMBER && part->start == lint->token.end &&
           !memchr(part->start, '.', (size_t)part->length) &&
           !(part->end[0] == ',' && part->end[1] >= '0' && part->end[1] <= '9');
}

static rap_status refuse_comma(const Lint *lint, const Token *whole) {
    const Token comma = token_after(whole), part = token_after(&comma);
    return REFUSE(*whole,
                  "'%.*s,%.*s' looks like a decimal comma: write %.*s.%.*s (or, for two numbers, put a "
                  "space after the comma)",
                  SHOWN(*whole), SHOWN(part), SHOWN(*whole), SHOWN(part));
}

/* A call may be written f(0,5) or f(0, 5), but in f(1, 0,5) the writer makes a difference between commas. */
static rap_status check_comma(Lint *lint) {
    Level *level = &lint->levels[lint->depth];
    const bool splits = splits_number(lint);
    if (splits)
        level->tight = lint->before;
    level->spaced = level->spaced || lint->next.start != lint->token.end;
    if (level->context == IN_CALL ? level->spaced && level->tight.start : splits && !level->listing)
        return refuse_comma(lint, &level->tight);
    level->listing = true;
    return RAP_OK;
}

/* Notes the key of an entry `name = ...` or `["name"] = ...` that begins at this token. */
static rap_status note_key(Lint *lint) {
    Token key = lint->token, sign = lint->next;
    if (token_is(&key, "[") && lint->next.kind == TOKEN_STRING) {
        key = lint->next;
        const Token closing = token_after(&key);
        sign = token_is(&closing, "]") ? token_after(&closing) : closing;
    }
    const bool named = token_is(&sign, "=") && key.kind != TOKEN_MARK;
    lint->levels[lint->depth].listing = !named;
    if (!named)
        return RAP_OK;
    if (lint->key_count == lint->key_room) {
        Token *grown = realloc(lint->keys, (2 * lint->key_room + 64) * sizeof *grown);
        if (!grown)
            return FAIL(lint->error, RAP_NO_MEMORY, "no memory for the keys of a table");
        lint->keys = grown;
        lint->key_room = 2 * lint->key_room + 64;
    }
    lint->keys[lint->key_count++] = key;
    return RAP_OK;
}

static int compare_names(const Token *a, const Token *b) {
    return a->length != b->length ? a->length - b->length : memcmp(a->inner, b->inner, (size_t)a->length);
}

static int compare_keys(const void *first, const void *second) {
    const Token *a = first, *b = second;
    const int order = compare_names(a, b);
    return order ? order : a->line - b->line;
}

static rap_status close_level(Lint *lint) {
    const size_t first = lint->levels[lint->depth].first_key, end = lint->key_count;
    lint->depth -= lint->depth > 0;
    lint->key_count = first;
    if (end - first > 1)
        qsort(lint->keys + first, end - first, sizeof *lint->keys, compare_keys);
    for (size_t n = first + 1; n < end; n++)
        if (compare_names(&lint->keys[n - 1], &lint->keys[n]) == 0)
            return REFUSE(lint->keys[n], "the key '%.*s' is given twice in one table, first on line %d",
                          SHOWN(lint->keys[n]), lint->keys[n - 1].line);
    return RAP_OK;
}

static rap_status open_level(Lint *lint, Context context) {
    if (lint->depth + 1 == MAX_DEPTH)
        return REFUSE(lint->token, "brackets and blocks are nested more than %d deep", MAX_DEPTH - 1);
    lint->levels[++lint->depth] = (Level){.context = context, .first_key = lint->key_count};
    return RAP_OK;
}

static rap_status follow_structure(Lint *lint) {
    const Token *token = &lint->token;
    Level *level = &lint->levels[lint->depth];
    if (level->context == IN_TABLE && token_among(&lint->before, " { , ; "))
        TRY(note_key(lint));
    if (level->context == IN_BLOCK &&
        (token_among(token, " for local return if while do then else ; ") ||
         (token->line > lint->before.line && !token_among(&lint->before, " , = "))))
        level->listing = token_is(token, "for");
    if (token_is(token, ","))
        return check_comma(lint);
    if (token_is(token, "{"))
        return open_level(lint, IN_TABLE);
    if (token_among(token, " ( [ "))
        return open_level(lint, token_is(token, "(") && ends_value(&lint->before) ? IN_CALL : IN_BRACKETS);
    if (token_among(token, " function do if repeat "))
        return open_level(lint, IN_BLOCK);
    return token_among(token, " ) ] } end until ") ? close_level(lint) : RAP_OK;
}

static rap_status walk(Lint *lint) {
    while (lint->token.kind != TOKEN_END) {
        lint->next = token_after(&lint->token);
        if (lint->token.kind == TOKEN_MARK)
            TRY(check_mark(lint));
        if (lint->token.kind == TOKEN_NUMBER)
            TRY(check_number(lint));
        TRY(follow_structure(lint));
        lint->before = lint->token;
        lint->token = lint->next;
    }
    return RAP_OK;
}

rap_status lint_text(const char *text, rap_error *error) {
    Lint lint = {.token = token_first(text), .error = error};
    const rap_status status = walk(&lint);
    free(lint.keys);
    return status;
}
