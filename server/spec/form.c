/* Keys and plain values as users send them. Nothing is guessed: what is not clearly one thing is
 * refused, with a suggestion. */
#include "spec/form.h"

#include <stdint.h>
#include <stdio.h>

#include "base/choice.h"
#include "base/number.h"

/* Keys that are far from the right one in spelling but not in meaning. They are only suggested. */
static const struct {
    const char *typed, *meant;
} synonyms[] = {
    {"d", "dimension"},
    {"t", "walk_time"},
    {"steps", "walk_time"},
    {"l", "size"},
    {"side", "size"},
    {"solver", "method"},
    {"n", "clusters"},
    {"n_pc", "clusters"},
    {"npc", "clusters"},
    {"walks", "clusters"},
    {"walkers", "clusters"},
    {"samples", "clusters"},
    {"repeats", "sets"},
    {"ratio", "r"},
    {"fraction", "p"},
    {"probability", "p"},
    {"p_c", "p"},
    {"tolerance", "target_error"},
    {"label", "name"},
    {"title", "name"},
    {"image", "medium"},
    {"sigma", "phases"},
    {"voxel_size", "spacing"},
    {"roi", "crop"},
    {"core", "cylinder"},
};

const json_t *form_unbox(const json_t *value) {
    return json_array_size(value) == 1 ? json_array_get(value, 0) : value;
}

size_t form_count(const json_t *list) {
    return json_is_array(list) ? json_array_size(list) : 1;
}

const json_t *form_item(const json_t *list, size_t index) {
    return json_is_array(list) ? form_unbox(json_array_get(list, index)) : list;
}

bool form_is_empty(const json_t *value) {
    return (json_is_array(value) && json_array_size(value) == 0) ||
           (json_is_object(value) && json_object_size(value) == 0);
}

bool form_number(const json_t *value, double *number) {
    if (json_is_string(value)) {
        if (!number_parse(json_string_value(value), number))
            return false;
    } else if (json_is_number(value)) {
        *number = json_number_value(value);
    } else {
        return false;
    }
    *number += 0.0; /* -0 becomes 0, as it would in the echo */
    return true;
}

struct form_text form_quote(const json_t *value) {
    static const char *const kinds[] = {
        [JSON_OBJECT] = "an object", [JSON_ARRAY] = "a list", [JSON_TRUE] = "true",
        [JSON_FALSE] = "false",      [JSON_NULL] = "null",
    };
    enum { SHOWN = 60 };
    struct form_text out;
    if (json_is_string(value))
        (void)snprintf(out.text, sizeof out.text, "\"%.*s%s\"", SHOWN, json_string_value(value),
                       json_string_length(value) > SHOWN ? "..." : "");
    else if (json_is_number(value))
        (void)snprintf(out.text, sizeof out.text, "%s",
                       number_format(json_number_value(value)).text);
    else
        (void)snprintf(out.text, sizeof out.text, "%s", kinds[json_typeof(value)]);
    return out;
}

static const char *suggest_key(const char *key, const char *const *names) {
    for (size_t i = 0; i < sizeof synonyms / sizeof *synonyms; i++) {
        if (choice_match(key, synonyms[i].typed) && choice_find(synonyms[i].meant, names) >= 0)
            return synonyms[i].meant;
    }
    return choice_nearest(key, names);
}

int form_find_key(const char *key, const char *const *names, struct problem *problem) {
    int index = choice_find(key, names);
    if (index >= 0)
        return index;
    const char *nearest = suggest_key(key, names);
    if (nearest)
        problem_set(problem, 422, key, "unknown key \"%.60s\"; did you mean \"%s\"?", key, nearest);
    else
        problem_set(problem, 422, key, "unknown key \"%.60s\"; use %s", key,
                    choice_list(names, "").text);
    return -1;
}

bool form_gather(const json_t *object, const char *const *names, const json_t **values,
                 struct problem *problem) {
    for (int i = 0; names[i]; i++)
        values[i] = NULL;

    uint64_t seen = 0;
    const char *key = NULL;
    json_t *member = NULL;
    json_object_foreach((json_t *)object, key, member) {
        int index = form_find_key(key, names, problem);
        if (index < 0)
            return false;
        if (seen >> index & 1)
            return problem_set(problem, 422, names[index],
                               "the key \"%s\" is repeated, as \"%.60s\"; give it once",
                               names[index], key);
        seen |= UINT64_C(1) << index;
        const json_t *value = form_unbox(member);
        values[index] = json_is_null(value) ? NULL : value;
    }
    return true;
}
