/* Lua text as tokens, for what the compiler cannot tell. Any text can be scanned, however wrong. */
#ifndef RAPIDITY_CASE_TOKENS_H
#define RAPIDITY_CASE_TOKENS_H

#include <stdbool.h>
#include <stddef.h>

typedef enum { TOKEN_END, TOKEN_NAME, TOKEN_NUMBER, TOKEN_STRING, TOKEN_MARK } TokenKind;

typedef struct {
    TokenKind kind;
    const char *start, *end;
    const char *inner; /* without a string's quotes; else the whole token */
    int length;        /* of `inner` */
    int line;
} Token;

Token token_first(const char *text);
/* The next token, past spaces and comments. */
Token token_after(const Token *token);

/* Whether it is this name or mark; `token_among` takes several, with a space before and after each. */
bool token_is(const Token *token, const char *text);
bool token_among(const Token *token, const char *list);
/* Whether a name or a string's content is this word, in any letter case. */
bool token_says(const Token *token, const char *word);

/* Replaces the minus signs, quotes, spaces and ligatures of typeset text by ASCII, in place: in Lua text,
 * outside strings and comments, and in a single word, everywhere. */
void tokens_make_plain(char *text);
void word_make_plain(char *word);

#endif
