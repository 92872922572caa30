/* Accept and If-None-Match, as in RFC 9110, Secs. 12.5.1 and 13.1.2. */
#include "http/negotiate.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/words.h"

struct rank {
    double quality;
    int exactness; /* 0 if no range covers the type, up to 3 if one names it */
    int place;
};

static int exactness(struct word range, const char *type) {
    size_t family = strcspn(type, "/") + 1;
    if (word_is(range, type))
        return 3;
    if (range.length == family + 1 && !strncasecmp(range.text, type, family) &&
        range.text[family] == '*')
        return 2;
    return word_is(range, "*/*");
}

static double quality(struct word item) {
    for (size_t i = 1; i + 2 < item.length; i++)
        if (strchr("; \t", item.text[i - 1]) && !strncasecmp(item.text + i, "q=", 2))
            return strtod(item.text + i + 2, NULL);
    return 1;
}

static struct rank rank_type(const char *accept, const char *type) {
    struct rank best = {0};
    struct word item;
    for (int place = 0; words_next(&accept, &item); place++) {
        int exact = exactness((struct word){item.text, strcspn(item.text, ",; \t")}, type);
        if (exact > best.exactness)
            best = (struct rank){quality(item), exact, place};
    }
    return best;
}

bool negotiate_prefers(const char *accept, const char *wanted, const char *usual) {
    struct rank a = rank_type(accept, wanted), b = rank_type(accept, usual);
    if (a.quality != b.quality || a.quality <= 0)
        return a.quality > b.quality;
    return a.exactness != b.exactness ? a.exactness > b.exactness : a.place < b.place;
}

bool negotiate_has_etag(const char *if_none_match, const char *etag) {
    for (struct word tag; words_next(&if_none_match, &tag);) {
        if (tag.length > 2 && !strncmp(tag.text, "W/", 2)) /* a proxy that compresses adds it */
            tag = (struct word){tag.text + 2, tag.length - 2};
        if (word_is(tag, etag) || word_is(tag, "*"))
            return true;
    }
    return false;
}
