/* Word matching, and suggestions by edit distance. */
#include "base/choice.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

enum { LONGEST = 40 }; /* anything longer is no slip for one of our words */

static const char blanks[] = " \t\r\n";

bool choice_match(const char *typed, const char *word) {
    typed += strspn(typed, blanks);
    size_t length = strlen(word);
    return strncasecmp(typed, word, length) == 0 && !typed[length + strspn(typed + length, blanks)];
}

int choice_find(const char *typed, const char *const *words) {
    for (int i = 0; words[i]; i++) {
        if (choice_match(typed, words[i]))
            return i;
    }
    return -1;
}

static bool same_letter(char a, char b) {
    return tolower((unsigned char)a) == tolower((unsigned char)b);
}

static size_t smaller(size_t a, size_t b) {
    return a < b ? a : b;
}

/* Insertions, deletions, changes and swaps of neighbours each count one. */
static size_t edit_distance(const char *a, const char *b) {
    size_t rows = strnlen(a, LONGEST);
    size_t columns = strnlen(b, LONGEST);
    size_t cost[LONGEST + 1][LONGEST + 1];
    for (size_t i = 0; i <= rows; i++) {
        for (size_t j = 0; j <= columns; j++) {
            if (i == 0 || j == 0) {
                cost[i][j] = i + j;
                continue;
            }
            cost[i][j] = smaller(smaller(cost[i - 1][j], cost[i][j - 1]) + 1,
                                 cost[i - 1][j - 1] + !same_letter(a[i - 1], b[j - 1]));
            if (i > 1 && j > 1 && same_letter(a[i - 1], b[j - 2]) &&
                same_letter(a[i - 2], b[j - 1]))
                cost[i][j] = smaller(cost[i][j], cost[i - 2][j - 2] + 1);
        }
    }
    return cost[rows][columns];
}

/* As "dim" is of "dimension", and "seed" of "random_seed". */
static bool is_part_of(const char *part, const char *whole) {
    return strlen(part) >= 3 && strcasestr(whole, part);
}

const char *choice_nearest(const char *typed, const char *const *words) {
    const char *nearest = NULL;
    size_t least = LONGEST;
    for (; *words; words++) {
        size_t distance = edit_distance(typed, *words);
        bool close = distance <= (strlen(*words) + 1) / 3 || is_part_of(typed, *words) ||
                     is_part_of(*words, typed);
        if (close && distance < least) {
            nearest = *words;
            least = distance;
        }
    }
    return nearest;
}

struct choice_text choice_list(const char *const *words, const char *quote) {
    struct choice_text out = {""};
    for (int i = 0; words[i]; i++) {
        const char *joint = words[i + 1] ? ", " : " or ";
        size_t used = strlen(out.text);
        (void)snprintf(out.text + used, sizeof out.text - used, "%s%s%s%s", i > 0 ? joint : "",
                       quote, words[i], quote);
    }
    return out;
}
