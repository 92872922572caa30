/* Splits and decodes a request's target, in place in the query's own copy; see query.h. */
#include "api/query.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/clock.h"
#include "base/number.h"
#include "base/utf8.h"
#include "base/words.h"

/* False for a stray '%', a NUL, or bytes that are not UTF-8. */
static bool decode(char *text) {
    char *out = text;
    for (const char *in = text; *in; in++, out++) {
        if (*in != '%') {
            *out = (char)(*in == '+' ? ' ' : *in);
            continue;
        }
        if (!isxdigit((unsigned char)in[1]) || !isxdigit((unsigned char)in[2]))
            return false;
        *out = (char)strtol((const char[]){in[1], in[2], '\0'}, NULL, 16);
        if (!*out)
            return false;
        in += 2;
    }
    *out = '\0';
    return utf8_valid(text, (size_t)(out - text));
}

static bool add_parameter(struct query *query, char *pair, struct problem *problem) {
    char *value = pair, *name = strsep(&value, "=");
    if (!decode(name))
        return problem_set(problem, 400, NULL,
                           "a query parameter's name is not percent-encoded UTF-8");
    for (char *letter = name; *letter; letter++)
        *letter = (char)tolower((unsigned char)*letter);
    if (value && !decode(value))
        return problem_set(problem, 400, name,
                           "the query parameter \"%.60s\" is not percent-encoded UTF-8 text; "
                           "write %% as %%25",
                           name);
    if (!value || !*value)
        return true;

    if (query_text(query, name))
        return problem_set(problem, 400, name, "the query parameter \"%.60s\" is given twice",
                           name);
    if (query->count == QUERY_MAX_PARAMETERS)
        return problem_set(problem, 400, NULL, "a query may have up to %d parameters",
                           QUERY_MAX_PARAMETERS);
    query->parameters[query->count].name = name;
    query->parameters[query->count++].value = value;
    return true;
}

/* A target may be a whole URL (RFC 9112, Sec. 3.2.2). */
static const char *skip_authority(const char *path) {
    if (strncasecmp(path, "http://", 7) != 0)
        return path;
    const char *slash = strchr(path + 7, '/');
    return slash ? slash : "/";
}

bool query_parse(struct query *query, const char *target, struct problem *problem) {
    size_t length = strlen(target);
    query->path = "";
    query->count = 0;
    if (length > QUERY_MAX_TARGET)
        return problem_set(problem, 414, NULL, "the path and query may have up to %d bytes",
                           QUERY_MAX_TARGET);

    char *rest = memcpy(query->text, target, length + 1);
    query->path = skip_authority(strsep(&rest, "?"));
    while (rest)
        if (!add_parameter(query, strsep(&rest, "&"), problem))
            return false;
    return true;
}

bool query_check_names(const struct query *query, const char *known, struct problem *problem) {
    for (size_t i = 0; i < query->count; i++) {
        const char *name = query->parameters[i].name;
        if (name[0] != '_' && words_index(known, name) < 0)
            return problem_set(problem, 400, name,
                               "unknown query parameter \"%.60s\"; this route takes %s", name,
                               *known ? known : "none");
    }
    return true;
}

const char *query_text(const struct query *query, const char *name) {
    for (size_t i = 0; i < query->count; i++)
        if (!strcmp(query->parameters[i].name, name))
            return query->parameters[i].value;
    return NULL;
}

/* R and awk print 100000 as 1e+05, and a '+' that is not escaped arrives as a space. */
static bool parse_number(const char *text, double *number) {
    char copy[64];
    size_t length = strlen(text);
    if (length >= sizeof copy)
        return false;
    memcpy(copy, text, length + 1);
    char *exponent = strpbrk(copy, "eE");
    if (exponent && exponent[1] == ' ')
        exponent[1] = '+';
    return number_parse(copy, number);
}

bool query_count(const struct query *query, const char *name, uint64_t least, uint64_t most,
                 uint64_t *value, struct problem *problem) {
    const char *text = query_text(query, name);
    double number;
    if (!text)
        return true;
    if (parse_number(text, &number) && number_is_whole(number) && number >= (double)least &&
        number <= (double)most) {
        *value = (uint64_t)number;
        return true;
    }
    if ((double)most > NUMBER_MAX_WHOLE)
        return problem_set(problem, 400, name,
                           "%s must be a whole number, %llu or more, not \"%.60s\"", name,
                           (unsigned long long)least, text);
    return problem_set(problem, 400, name,
                       "%s must be a whole number from %llu to %llu, not \"%.60s\"", name,
                       (unsigned long long)least, (unsigned long long)most, text);
}

bool query_seconds(const struct query *query, const char *name, double *value,
                   struct problem *problem) {
    const char *text = query_text(query, name);
    double number;
    if (!text)
        return true;
    if (!parse_number(text, &number) || number < 0)
        return problem_set(problem, 400, name,
                           "%s must be a number of seconds, 0 or more, not \"%.60s\"", name, text);
    *value = number;
    return true;
}

bool query_time(const struct query *query, const char *name, int64_t *ms, struct problem *problem) {
    const char *text = query_text(query, name);
    return !text || clock_parse(text, ms) ||
           problem_set(problem, 400, name, "%s must be " CLOCK_FORMS ", not \"%.60s\"", name, text);
}

bool query_choice(const struct query *query, const char *name, const char *choices, int *value,
                  struct problem *problem) {
    const char *text = query_text(query, name);
    if (!text)
        return true;
    int index = words_index(choices, text);
    if (index < 0)
        return problem_set(problem, 400, name, "%s must be one of %s, not \"%.60s\"", name, choices,
                           text);
    *value = index;
    return true;
}
