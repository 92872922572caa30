/* Reading JSON values in the forms that users' programs give them. Safe on any thread. */
#ifndef PERCWALK_SPEC_FORM_H
#define PERCWALK_SPEC_FORM_H

#include <jansson.h>

#include "base/problem.h"

/* The item of an array of one, as R writes every plain value; otherwise the value itself. */
const json_t *form_unbox(const json_t *value);

/* The length of a list, and its items, unboxed. A list of one may have come as its item alone. */
size_t form_count(const json_t *list);
const json_t *form_item(const json_t *list, size_t index);

/* Whether it is [] or {}, which is what MATLAB and R turn a null into. */
bool form_is_empty(const json_t *value);

/* Reads a number, also from a string. */
bool form_number(const json_t *value, double *number);

struct form_text {
    char text[80];
};

/* A value in brief, for a message. `form_quote(value).text` can be an argument. */
struct form_text form_quote(const json_t *value);

/* The index of `key` in `names`, which ends with NULL; or -1, and a problem that suggests one. */
int form_find_key(const char *key, const char *const *names, struct problem *problem);

/* Sets values[i] to the object's value for names[i], unboxed: NULL if that is absent or null.
 * Refuses unknown keys, and keys that differ only in letter case. At most 64 names. */
bool form_gather(const json_t *object, const char *const *names, const json_t **values,
                 struct problem *problem);

#endif
