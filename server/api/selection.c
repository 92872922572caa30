/* Reads a bulk request; see selection.h. */
#include "api/selection.h"

#include <string.h>

#include "base/choice.h"
#include "base/clock.h"
#include "base/json.h"
#include "spec/decode.h"
#include "spec/form.h"

enum { KEY_ACTION, KEY_IDS, KEY_ENDED_BEFORE, KEY_OWNER, KEY_DRY_RUN, KEY_COUNT };
static const char *const KEYS[] = {"action", "ids", "ended_before", "owner", "dry_run", NULL};
static const char *const ACTIONS[] = {[GROUP_DELETE] = "delete", [GROUP_CANCEL] = "cancel", NULL};

const char *selection_verb(const struct selection *selection) {
    return ACTIONS[selection->action];
}

static bool refuse(int key, const char *wanted, const json_t *value, struct problem *problem) {
    return problem_set(problem, 422, KEYS[key], "%s must be %s, not %s", KEYS[key], wanted,
                       form_quote(value).text);
}

/* A variable that was never set must not pass for "any owner", or for "not a dry run". */
static bool refuse_nulls(const json_t *object, struct problem *problem) {
    const char *key = NULL;
    json_t *value = NULL;
    json_object_foreach((json_t *)object, key, value) {
        if (json_is_null(form_unbox(value)))
            return problem_set(problem, 422, key, "%.60s is null; give a value, or leave it out",
                               key);
    }
    return true;
}

static bool read_action(const json_t *value, struct selection *selection, struct problem *problem) {
    if (!value)
        return problem_set(problem, 422, "action", "action is required: \"delete\" or \"cancel\"");
    int action = json_is_string(value) ? choice_find(json_string_value(value), ACTIONS) : -1;
    if (action < 0)
        return refuse(KEY_ACTION, "\"delete\" or \"cancel\"", value, problem);
    selection->action = (enum group_action)action;
    return true;
}

static bool read_owner(const json_t *value, struct selection *selection, struct problem *problem) {
    size_t length = json_string_length(value);
    if (length == 0 || length >= sizeof selection->owner)
        return refuse(KEY_OWNER, "an owner's name", value, problem);
    memcpy(selection->owner, json_string_value(value), length + 1);
    return true;
}

static bool read_dry_run(const json_t *value, struct selection *selection,
                         struct problem *problem) {
    selection->dry_run = json_is_true(value);
    return json_is_boolean(value) || refuse(KEY_DRY_RUN, "true or false", value, problem);
}

static bool read_date(const json_t *value, struct selection *selection, struct problem *problem) {
    if (selection->action != GROUP_DELETE)
        return problem_set(problem, 422, "ended_before",
                           "what has ended cannot be cancelled; give ids instead");
    return (json_is_string(value) &&
            clock_parse(json_string_value(value), &selection->ended_before)) ||
           refuse(KEY_ENDED_BEFORE, CLOCK_FORMS, value, problem);
}

static bool read_ids(const json_t *list, struct selection *selection, struct problem *problem) {
    json_t *ids = json_array(), *seen = json_object();
    bool read = (ids && seen) || problem_no_memory(problem);
    for (size_t i = 0; read && i < form_count(list); i++) {
        const json_t *item = form_item(list, i);
        const char *id = json_string_value(item);
        if (!id)
            read = refuse(KEY_IDS, "a list of ids in quotes", item, problem);
        else if (!json_object_get(seen, id))
            read = (json_put(seen, id, json_true()) && json_push(ids, json_from_text(id))) ||
                   problem_no_memory(problem);
    }
    json_decref(seen);
    selection->ids = json_built(ids, read);
    return read;
}

static bool read_request(const json_t *object, struct selection *selection,
                         struct problem *problem) {
    const json_t *values[KEY_COUNT];
    if (!form_gather(object, KEYS, values, problem) || !refuse_nulls(object, problem) ||
        !read_action(values[KEY_ACTION], selection, problem) ||
        (values[KEY_OWNER] && !read_owner(values[KEY_OWNER], selection, problem)) ||
        (values[KEY_DRY_RUN] && !read_dry_run(values[KEY_DRY_RUN], selection, problem)))
        return false;
    if (!values[KEY_IDS] == !values[KEY_ENDED_BEFORE])
        return problem_set(problem, 422, "ids", "give either ids or ended_before%s",
                           values[KEY_IDS] ? ", not both" : "");
    return values[KEY_IDS] ? read_ids(values[KEY_IDS], selection, problem)
                           : read_date(values[KEY_ENDED_BEFORE], selection, problem);
}

bool selection_parse(const char *text, size_t size, struct selection *selection,
                     struct problem *problem) {
    *selection = (struct selection){0};
    json_t *object = decode_object(text, size, problem);
    bool parsed = object && read_request(object, selection, problem);
    json_decref(object);
    return parsed;
}
