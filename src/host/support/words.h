/* Words as people type them: in any letter case, and sometimes misspelt. Independent of the locale. */
#ifndef RAPIDITY_SUPPORT_WORDS_H
#define RAPIDITY_SUPPORT_WORDS_H

#include <stdbool.h>

char letter_lower(char letter);

/* Equal but for the case of ASCII letters. */
bool words_equal(const char *a, const char *b);

/* Collects the words that would have been right, to say which one was meant. */
typedef struct {
    const char *typed;
    int distance;  /* of `best` from `typed` */
    char best[64]; /* empty while no word is near enough */
    char all[320];
    char text[400];
} Suggestion;

Suggestion suggestion_start(const char *typed);
void suggestion_offer(Suggestion *suggestion, const char *word);
/* "did you mean 'WORD'?", or else `lead` and all the words that were offered. */
const char *suggestion_text(Suggestion *suggestion, const char *lead);

#endif
