/* Reading, changing and deriving names; see name.h. */
#include "spec/name.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/json.h"
#include "base/utf8.h"
#include "spec/decode.h"
#include "spec/field.h"
#include "spec/form.h"

static bool read_request(const json_t *object, char name[SPEC_NAME_SIZE], struct problem *problem) {
    static const char *const keys[] = {"name", NULL};
    const json_t *value;
    if (!form_gather(object, keys, &value, problem))
        return false;
    if (json_object_size(object) == 0)
        return problem_set(problem, 422, "name", "name is required: the new one, or null for none");
    name[0] = '\0';
    return !value || form_is_empty(value) ||
           field_name.read(&fields[FIELD_NAME], value, name, problem);
}

bool name_parse(const char *text, size_t size, char name[SPEC_NAME_SIZE], struct problem *problem) {
    json_t *object = decode_object(text, size, problem);
    bool parsed = object && read_request(object, name, problem);
    json_decref(object);
    return parsed;
}

const char *name_get(const json_t *echo) {
    const char *name = json_string_value(json_object_get(echo, "name"));
    return name ? name : "";
}

bool name_set(json_t *echo, const char *name) {
    return json_put(echo, "name", field_name.write(&fields[FIELD_NAME], name));
}

bool name_set_study(json_t *echo, const char *name) {
    json_t *spec = json_object_get(echo, "spec");
    bool is_shared = name_get(spec)[0] && !strcmp(name_get(spec), name_get(echo));
    return (!is_shared || name_set(spec, name)) && name_set(echo, name);
}

void name_of_member(const json_t *echo, size_t index, char name[SPEC_NAME_SIZE]) {
    const char *stem = name_get(json_object_get(echo, "spec"));
    if (!stem[0])
        stem = name_get(echo);
    void *variation = json_object_iter(json_object_get(echo, "vary"));
    const json_t *value = json_array_get(json_object_iter_value(variation), index);

    char full[2 * SPEC_NAME_SIZE];
    char *list = json_is_array(value) || json_is_object(value) ? json_to_text(value) : NULL;
    (void)snprintf(full, sizeof full, "%s (%s = %s)", stem, json_object_iter_key(variation),
                   list                    ? list
                   : json_is_string(value) ? json_string_value(value)
                                           : form_quote(value).text);
    free(list);
    const char *chosen = stem[0] && utf8_length(full) <= SPEC_MAX_NAME ? full : stem;
    memcpy(name, chosen, strlen(chosen) + 1);
}
