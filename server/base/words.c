/* Lists separated by commas; see words.h. */
#include "base/words.h"

#include <string.h>
#include <strings.h>

bool words_next(const char **list, struct word *word) {
    if (!*list)
        return false;
    const char *text = *list + strspn(*list, ", \t");
    size_t length = strcspn(text, ",");
    *list = text + length;
    while (length > 0 && (text[length - 1] == ' ' || text[length - 1] == '\t'))
        length--;
    *word = (struct word){text, length};
    return length > 0;
}

bool word_is(struct word word, const char *text) {
    return strlen(text) == word.length && !strncasecmp(word.text, text, word.length);
}

int words_index(const char *list, const char *text) {
    struct word word;
    for (int index = 0; words_next(&list, &word); index++)
        if (word_is(word, text))
            return index;
    return -1;
}
