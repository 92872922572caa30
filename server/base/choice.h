/* Matching what a user typed against a list of words, which ends with NULL. Letter case and
 * surrounding blanks are ignored. Pure functions. */
#ifndef PERCWALK_BASE_CHOICE_H
#define PERCWALK_BASE_CHOICE_H

#include <stdbool.h>

bool choice_match(const char *typed, const char *word);

/* The index of the word, or -1. */
int choice_find(const char *typed, const char *const *words);

/* The word that `typed` is most likely a slip for, or NULL if none is close. */
const char *choice_nearest(const char *typed, const char *const *words);

struct choice_text {
    char text[400];
};

/* As in "a, b or c", with `quote` on both sides of each. `choice_list(...).text` can be an
 * argument. */
struct choice_text choice_list(const char *const *words, const char *quote);

#endif
