/* The keys of a job's `phases`, and whether they suit an image. Safe on any thread. */
#include "media/setup.h"

#include <ctype.h>
#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "formats/shape.h"

#define ROUNDING 1e-12 /* so that a ratio typed as exactly the limit passes */

enum { MOST_NAMED = 8 };

static const char *skip_spaces(const char *text) {
    return text + strspn(text, " \t");
}

/* Moves past a whole number and the spaces around it. Python spells a float's key "85.0". */
static bool scan_value(const char **text, int64_t *value) {
    const char *start = skip_spaces(*text);
    if (!isdigit((unsigned char)start[*start == '-']))
        return false;
    char *end;
    *value = strtoll(start, &end, 10);
    if (*end == '.')
        end += 1 + strspn(end + 1, "0");
    *text = skip_spaces(end);
    return *value >= -IMAGE_MAX_MAGNITUDE && *value <= IMAGE_MAX_MAGNITUDE;
}

static bool parse_key(const char *text, struct setup_key *key) {
    static const char en_dash[] = "\xe2\x80\x93";
    if (!scan_value(&text, &key->low))
        return false;
    key->high = key->low;
    size_t dash = *text == '-' ? 1 : !strncmp(text, en_dash, 3) ? 3 : 0;
    text += dash;
    return (!dash || scan_value(&text, &key->high)) && !*text;
}

struct setup_key_text setup_key_format(const struct setup_key *key) {
    struct setup_key_text out;
    if (key->low == key->high)
        snprintf(out.text, sizeof out.text, "%" PRId64, key->low);
    else
        snprintf(out.text, sizeof out.text, "%" PRId64 "-%" PRId64, key->low, key->high);
    return out;
}

/* The index of the first key that does not end below `value`. */
static int search(const struct image_setup *setup, int64_t value) {
    int low = 0, high = setup->key_count;
    while (low < high) {
        int middle = (low + high) / 2;
        if (setup->keys[middle].high < value)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

int setup_find_key(const struct image_setup *setup, int64_t value) {
    int index = search(setup, value);
    return index < setup->key_count && setup->keys[index].low <= value ? index : -1;
}

bool setup_add_key(struct image_setup *setup, const char *key, double sigma,
                   struct problem *problem) {
    struct setup_key added = {.sigma = sigma == 0 ? 0 : sigma}; /* not -0 */
    if (!parse_key(key, &added))
        return problem_set(problem, 422, "phases",
                           "a key of phases must be a voxel value such as \"85\" or a range such "
                           "as \"0-89\", not \"%.60s\"",
                           key);
    if (added.low > added.high)
        return problem_set(problem, 422, "phases",
                           "the range \"%.60s\" in phases runs backwards; put the lower value "
                           "first",
                           key);
    if (!(sigma >= 0) || isinf(sigma))
        return problem_set(problem, 422, "phases",
                           "the conductivity of \"%.60s\" in phases must be a number, 0 or more",
                           key);
    int index = search(setup, added.low);
    if (index < setup->key_count && setup->keys[index].low <= added.high)
        return problem_set(problem, 422, "phases",
                           "\"%.60s\" and \"%s\" in phases overlap; ranges include both their ends",
                           key, setup_key_format(&setup->keys[index]).text);
    if (setup->key_count == SETUP_MAX_KEYS)
        return problem_set(problem, 422, "phases",
                           "phases may have at most %d keys; join values into ranges such as "
                           "\"0-89\"",
                           SETUP_MAX_KEYS);
    memmove(&setup->keys[index + 1], &setup->keys[index],
            (size_t)(setup->key_count++ - index) * sizeof added);
    setup->keys[index] = added;
    return true;
}

static bool check_coverage(const struct image_setup *setup, const struct image_summary *summary,
                           struct problem *problem) {
    char names[MOST_NAMED * 20 + 64] = "";
    size_t missing = 0, used = 0;
    int64_t last = 0;
    for (size_t i = 0; i < summary->value_count; i++) {
        if (setup_find_key(setup, summary->values[i].value) >= 0)
            continue;
        last = summary->values[i].value;
        if (missing++ < MOST_NAMED)
            used += (size_t)snprintf(names + used, sizeof names - used, "%s%" PRId64,
                                     used ? ", " : "", last);
    }
    if (missing > MOST_NAMED)
        snprintf(names + used, sizeof names - used, " and %zu more up to %" PRId64,
                 missing - MOST_NAMED, last);
    return missing == 0 ||
           problem_set(problem, 422, "phases",
                       "the image holds the value%s %s, which phases does not cover; give every "
                       "value a conductivity, 0 for an insulator",
                       missing > 1 ? "s" : "", names);
}

static bool check_conducts(const struct image_setup *setup, const struct image_summary *summary,
                           struct problem *problem) {
    for (size_t i = 0; i < summary->value_count; i++)
        if (setup->keys[setup_find_key(setup, summary->values[i].value)].sigma > 0)
            return true;
    return problem_set(problem, 422, "phases",
                       "nothing conducts: give a conductivity above 0 to a value that the image "
                       "holds, such as %" PRId64,
                       summary->values[0].value);
}

static bool check_contrast(const struct image_setup *setup, struct problem *problem) {
    double least = INFINITY, most = 0;
    for (int i = 0; i < setup->key_count; i++) {
        double sigma = setup->keys[i].sigma;
        most = fmax(most, sigma);
        least = sigma > 0 ? fmin(least, sigma) : least;
    }
    return least >= most * PW_MIN_R * (1 - ROUNDING) ||
           problem_set(problem, 422, "phases",
                       "the conductivities %g and %g in phases differ by more than a factor of "
                       "%g; give 0 for an insulator",
                       least, most, 1 / PW_MIN_R);
}

static bool check_spacing(const struct image_setup *setup, const struct image_shape *shape,
                          struct problem *problem) {
    if (setup->spacing_count != 0 && setup->spacing_count != shape->dimension)
        return problem_set(problem, 422, "spacing",
                           "spacing needs one number for each axis of the image, slowest first: "
                           "%d for its shape of %s, not %d",
                           shape->dimension, shape_format(shape).text, setup->spacing_count);
    for (int a = 0; a < setup->spacing_count; a++)
        for (int b = 0; b < setup->spacing_count; b++)
            if (!(setup->spacing[b] > 0 &&
                  setup->spacing[a] / setup->spacing[b] <= PW_MAX_ASPECT * (1 + ROUNDING)))
                return problem_set(problem, 422, "spacing",
                                   "the sides in spacing must be above 0, and within a factor of "
                                   "%g of one another",
                                   (double)PW_MAX_ASPECT);
    return true;
}

bool setup_layout(const struct image_setup *setup, const struct image_shape *shape,
                  pw_medium_layout *layout, struct problem *problem) {
    *layout = (pw_medium_layout){
        .dimension = shape->dimension, .boundary = setup->boundary, .phases = setup->key_count};
    for (int axis = 0; axis < shape->dimension; axis++) {
        layout->shape[axis] = shape->sides[axis];
        layout->spacing[axis] = setup->spacing_count ? setup->spacing[axis] : 1;
    }
    for (int i = 0; i < setup->key_count; i++)
        layout->sigma[i] = setup->keys[i].sigma;
    return check_contrast(setup, problem) && check_spacing(setup, shape, problem);
}

bool setup_check(const struct image_setup *setup, const struct image_summary *summary,
                 struct problem *problem) {
    pw_medium_layout layout;
    return check_coverage(setup, summary, problem) && check_conducts(setup, summary, problem) &&
           setup_layout(setup, &summary->shape, &layout, problem);
}
