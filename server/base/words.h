/* Lists separated by commas, as flags and HTTP headers have them. Space around a word is not part
 * of it, empty words are passed over, and letter case does not count. Safe on any thread. */
#ifndef PERCWALK_BASE_WORDS_H
#define PERCWALK_BASE_WORDS_H

#include <stdbool.h>
#include <stddef.h>

/* Part of a list: it has no terminator. */
struct word {
    const char *text;
    size_t length;
};

/* Takes the next word off a list, which may be NULL. False at the end. */
bool words_next(const char **list, struct word *word);

bool word_is(struct word word, const char *text);

/* The place of `text` in a list, from 0; or -1. */
int words_index(const char *list, const char *text);

#endif
