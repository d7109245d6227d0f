/* Compares words, and suggests the one that was meant. */
#include "support/words.h"

#include <limits.h>
#include <stdio.h>
#include <string.h>

enum { LONGEST_WORD = 63 };

char letter_lower(char letter) {
    return (char)(letter >= 'A' && letter <= 'Z' ? letter - 'A' + 'a' : letter);
}

bool words_equal(const char *a, const char *b) {
    for (; letter_lower(*a) == letter_lower(*b); a++, b++)
        if (!*a)
            return true;
    return false;
}

static bool same_letter(char a, char b) {
    return letter_lower(a) == letter_lower(b);
}

static int least(int a, int b) {
    return a < b ? a : b;
}

/* The fewest insertions, deletions, changes and swaps of neighbours that turn one word into the other. */
static int edit_distance(const char *a, int length_a, const char *b, int length_b) {
    int cost[LONGEST_WORD + 1][LONGEST_WORD + 1] = {{0}};
    for (int i = 0; i <= length_a; i++)
        for (int j = 0; j <= length_b; j++) {
            if (i == 0 || j == 0) {
                cost[i][j] = i + j;
                continue;
            }
            const int changed = cost[i - 1][j - 1] + !same_letter(a[i - 1], b[j - 1]);
            cost[i][j] = least(changed, 1 + least(cost[i - 1][j], cost[i][j - 1]));
            if (i > 1 && j > 1 && same_letter(a[i - 1], b[j - 2]) && same_letter(a[i - 2], b[j - 1]))
                cost[i][j] = least(cost[i][j], cost[i - 2][j - 2] + 1);
        }
    return cost[length_a][length_b];
}

/* Near words differ in a third of their letters at most, or one begins with the other: "reflecting". */
static int nearness(const char *typed, const char *word) {
    if (strlen(typed) > LONGEST_WORD || strlen(word) > LONGEST_WORD)
        return INT_MAX;
    const int length_typed = (int)strlen(typed), length_word = (int)strlen(word);
    const int shorter = least(length_typed, length_word), longer = length_typed + length_word - shorter;
    const int distance = edit_distance(typed, length_typed, word, length_word);
    const bool begins = shorter >= 3 && edit_distance(typed, shorter, word, shorter) == 0;
    return begins || (distance < longer && 3 * distance <= longer + 1) ? distance : INT_MAX;
}

Suggestion suggestion_start(const char *typed) {
    return (Suggestion){.typed = typed, .distance = INT_MAX};
}

void suggestion_offer(Suggestion *suggestion, const char *word) {
    const size_t used = strlen(suggestion->all);
    (void)snprintf(suggestion->all + used, sizeof suggestion->all - used, "%s%s", used ? ", " : "", word);
    const int distance = nearness(suggestion->typed, word);
    if (distance < suggestion->distance) {
        suggestion->distance = distance;
        (void)snprintf(suggestion->best, sizeof suggestion->best, "%s", word);
    }
}

const char *suggestion_text(Suggestion *suggestion, const char *lead) {
    if (suggestion->best[0])
        (void)snprintf(suggestion->text, sizeof suggestion->text, "did you mean '%s'?", suggestion->best);
    else
        (void)snprintf(suggestion->text, sizeof suggestion->text, "%.60s %s", lead, suggestion->all);
    return suggestion->text;
}
