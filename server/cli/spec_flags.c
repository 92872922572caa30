/* Numbers are passed on as the text that was typed, which a spec accepts; see spec_flags.h. */
#include "cli/spec_flags.h"

#include <stdio.h>
#include <string.h>

#include "base/json.h"

/* The pieces of `text` between separators. An empty one is null. */
static json_t *split(const char *text, const char *separator) {
    json_t *list = json_array();
    for (;; text++) {
        char piece[128];
        size_t length = strcspn(text, separator);
        (void)snprintf(piece, sizeof piece, "%.*s", (int)length, text);
        bool pushed = json_push(list, json_from_text(length > 0 ? piece : NULL));
        text += length;
        if (!pushed || !*text)
            return json_built(list, pushed);
    }
}

static json_t *read_list(const char *text) {
    return split(text, ",");
}

static json_t *read_crop(const char *text) {
    json_t *crop = read_list(text);
    bool complete = true;
    for (size_t axis = 0; complete && axis < json_array_size(crop); axis++) {
        const char *ends = json_string_value(json_array_get(crop, axis));
        complete = json_array_set_new(crop, axis, split(ends ? ends : "", ":")) == 0;
    }
    return json_built(crop, complete);
}

static json_t *read_cylinder(const char *text) {
    static const char *const names[] = {"axis", "radius"};
    json_t *numbers = read_list(text);
    json_t *cylinder = json_object();
    bool complete = numbers;
    for (int i = 0; complete && i < 2 && json_array_size(numbers) > 0; i++)
        complete = json_put(cylinder, names[i], json_incref(json_array_get(numbers, 0))) &&
                   json_array_remove(numbers, 0) == 0;
    complete = complete && json_put(cylinder, "centre", json_incref(numbers));
    json_decref(numbers);
    return json_built(cylinder, complete);
}

/* A threshold such as >=0.5 has an equals sign of its own, so the last one counts. */
static bool add_phase(json_t *phases, const char *text, struct problem *problem) {
    const char *sign = strrchr(text, '=');
    char key[128];
    size_t length = sign ? (size_t)(sign - text) : 0;
    bool plain = length > 0 && length < sizeof key;
    for (size_t i = 0; plain && i < length; i++)
        plain = text[i] >= ' ' && text[i] <= '~';
    if (!plain)
        return problem_set(problem, 400, "phase",
                           "--phase must be VALUE=SIGMA, as in 0=1 or 1-255=0, not \"%.60s\"",
                           text);
    (void)snprintf(key, sizeof key, "%.*s", (int)length, text);
    if (json_object_get(phases, key))
        return problem_set(problem, 400, "phase", "--phase gives %s twice", key);
    return json_put(phases, key, read_list(sign + 1)) || problem_no_memory(problem);
}

json_t *spec_flags_read(const struct cli_arguments *arguments, struct problem *problem) {
    static const struct {
        const char *flag, *field;
        json_t *(*read)(const char *text);
    } flags[] = {
        {"axes", "axes", read_list},
        {"crop", "crop", read_crop},
        {"cylinder", "cylinder", read_cylinder},
        {"spacing", "spacing", read_list},
        {"boundary", "boundary", json_from_text},
        {"target-error", "target_error", json_from_text},
        {"seed", "seed", json_from_text},
    };
    json_t *spec = json_object();
    bool complete = json_put(spec, "phases", json_object());
    for (size_t i = 0; complete && i < sizeof flags / sizeof *flags; i++) {
        const char *text = cli_text(arguments, flags[i].flag);
        complete = !text || json_put(spec, flags[i].field, flags[i].read(text));
    }
    if (!complete)
        problem_no_memory(problem);
    const char *phase;
    for (int i = 0; complete && (phase = cli_text_at(arguments, "phase", i)); i++)
        complete = add_phase(json_object_get(spec, "phases"), phase, problem);
    return json_built(spec, complete);
}
