/* Builds a job's setup, and holds it against an image. Safe on any thread. */
#include "media/setup.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#include "formats/shape.h"

#define ROUNDING 1e-12 /* so that a ratio typed as exactly the limit passes */

enum { MOST_NAMED = 8 };

/* ---- Keys ----------------------------------------------------------------------------------- */

static bool read_key(const char *key, struct setup_key *read, struct problem *problem) {
    if (!setup_key_parse(key, read))
        return problem_set(problem, 422, "phases",
                           "a key of phases must be a voxel value such as \"85\", a range such as "
                           "\"0-89\", a threshold such as \">=0.5\", a colour such as \"#ff0000\" "
                           "or \"nan\", not \"%.60s\"",
                           key);
    return !(read->low > read->high) ||
           problem_set(problem, 422, "phases",
                       "the range \"%.60s\" in phases runs backwards; put the lower value first",
                       key);
}

static bool check_sigma(const char *key, double sigma, struct problem *problem) {
    return (sigma >= 0 && isfinite(sigma)) ||
           problem_set(problem, 422, "phases",
                       "the conductivity of \"%.60s\" in phases must be a number, 0 or more", key);
}

static bool insert_key(struct image_setup *setup, const char *key, struct setup_key added,
                       struct problem *problem) {
    int index = 0;
    while (index < setup->key_count && setup_key_precedes(&setup->keys[index], &added))
        index++;
    if (index < setup->key_count && !setup_key_precedes(&added, &setup->keys[index]))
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
    setup->by_colour |= added.is_colour;
    return true;
}

bool setup_add_key(struct image_setup *setup, const char *key, double sigma,
                   struct problem *problem) {
    struct setup_key added;
    if (!read_key(key, &added, problem))
        return false;
    added.outside = sigma == PW_OUTSIDE;
    added.sigma = sigma == 0 || added.outside ? 0 : sigma; /* not -0 */
    return check_sigma(key, added.sigma, problem) && insert_key(setup, key, added, problem);
}

bool setup_add_directed_key(struct image_setup *setup, const char *key, const double *sigmas,
                            int count, struct problem *problem) {
    struct setup_key added;
    if (!read_key(key, &added, problem))
        return false;
    for (added.axis_count = 0; added.axis_count < count; added.axis_count++) {
        double sigma = sigmas[added.axis_count];
        if (!check_sigma(key, sigma, problem))
            return false;
        added.axis_sigma[added.axis_count] = sigma;
        added.sigma = fmax(added.sigma, sigma);
    }
    return insert_key(setup, key, added, problem);
}

static double as_keyed(const struct image_setup *setup, const struct image_notes *notes,
                       double value) {
    if (!setup->by_colour || !(value >= 0 && value < notes->palette_size))
        return value;
    const uint8_t *colour = notes->palette[(size_t)value];
    return value_of_colour((uint32_t)(colour[0] << 16 | colour[1] << 8 | colour[2]));
}

int setup_find_key(const struct image_setup *setup, const struct image_notes *notes, double value) {
    value = as_keyed(setup, notes, value);
    for (int low = 0, high = setup->key_count; low < high;) {
        int middle = (low + high) / 2;
        int order = setup_key_compare(&setup->keys[middle], value, notes->is_float32);
        if (order == 0)
            return middle;
        if (order > 0)
            low = middle + 1;
        else
            high = middle;
    }
    return -1;
}

/* ---- Checks --------------------------------------------------------------------------------- */

static struct value_text name_value(const struct image_setup *setup,
                                    const struct image_notes *notes, double value) {
    enum value_style style = notes->is_float32 ? VALUE_AS_FLOAT32 : VALUE_AS_NUMBER;
    return value_format(as_keyed(setup, notes, value), setup->by_colour ? VALUE_AS_COLOUR : style);
}

static bool refuse_values(const char *names, bool several, bool fractions,
                          struct problem *problem) {
    return problem_set(problem, 422, "phases",
                       "the image holds the value%s %s, which phases does not cover; give every "
                       "value a conductivity, 0 for an insulator, or \"outside\"%s",
                       several ? "s" : "", names,
                       fractions ? "; keys such as \"<0.5\" and \">=0.5\" set a threshold" : "");
}

bool setup_refuse_value(const struct image_setup *setup, const struct image_notes *notes,
                        double value, struct problem *problem) {
    return refuse_values(name_value(setup, notes, value).text, false, value != floor(value),
                         problem);
}

/* A gap between keys can hide within a bin; loading the image finds that. */
static bool check_coverage(const struct image_setup *setup, const struct image_summary *summary,
                           struct problem *problem) {
    const struct image_notes *notes = &summary->notes;
    char names[(MOST_NAMED + 2) * (sizeof(struct value_text) + 2)] = "";
    size_t missing = 0, used = 0;
    double last = 0;
    bool fractions = false;
    for (size_t i = 0; i < summary->value_count; i++) {
        if (setup_find_key(setup, notes, summary->values[i].value) >= 0)
            continue;
        last = summary->values[i].value;
        fractions |= last != floor(last);
        if (missing++ < MOST_NAMED)
            used += (size_t)snprintf(names + used, sizeof names - used, "%s%s", used ? ", " : "",
                                     name_value(setup, notes, last).text);
    }
    if (missing > MOST_NAMED)
        snprintf(names + used, sizeof names - used, " and %zu more up to %s", missing - MOST_NAMED,
                 name_value(setup, notes, last).text);
    return missing == 0 || refuse_values(names, missing > 1, fractions, problem);
}

static bool check_conducts(const struct image_setup *setup, const struct image_summary *summary,
                           struct problem *problem) {
    const struct image_notes *notes = &summary->notes;
    for (size_t i = 0; i < summary->value_count; i++)
        if (setup->keys[setup_find_key(setup, notes, summary->values[i].value)].sigma > 0)
            return true;
    for (int key = 0; summary->binned && key < setup->key_count; key++)
        if (setup->keys[key].sigma > 0)
            return true;
    return problem_set(problem, 422, "phases",
                       "nothing conducts: give a conductivity above 0 to a value that the image "
                       "holds, such as %s",
                       name_value(setup, notes, summary->values[0].value).text);
}

static bool check_contrast(const struct image_setup *setup, struct problem *problem) {
    double least = INFINITY, most = 0;
    for (int i = 0; i < setup->key_count; i++) {
        const struct setup_key *key = &setup->keys[i];
        most = fmax(most, key->sigma);
        least = key->sigma > 0 ? fmin(least, key->sigma) : least;
        for (int axis = 0; axis < key->axis_count; axis++)
            least = key->axis_sigma[axis] > 0 ? fmin(least, key->axis_sigma[axis]) : least;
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

static bool check_axes(const struct image_setup *setup, const struct image_shape *shape,
                       struct problem *problem) {
    for (const struct setup_key *key = setup->keys; key < setup->keys + setup->key_count; key++)
        if (key->axis_count != 0 && key->axis_count != shape->dimension)
            return problem_set(
                problem, 422, "phases",
                "\"%s\" in phases needs one conductivity, or one for each axis of the "
                "image, slowest first: %d for its shape of %s, not %d",
                setup_key_format(key).text, shape->dimension, shape_format(shape).text,
                key->axis_count);
    return setup->axes >> shape->dimension == 0 ||
           problem_set(problem, 422, "axes",
                       "axes count from 0, and an image of %s has none past %d",
                       shape_format(shape).text, shape->dimension - 1);
}

bool setup_layout(const struct image_setup *setup, const struct image_shape *shape,
                  struct region *region, pw_medium_layout *layout, struct problem *problem) {
    *layout = (pw_medium_layout){.dimension = shape->dimension,
                                 .boundary = setup->boundary,
                                 .phases = setup->key_count + setup->cylinder.is_given};
    if (layout->phases > PW_MAX_PHASES)
        return problem_set(problem, 422, "phases",
                           "beside a cylinder, phases may have at most %d keys", PW_MAX_PHASES - 1);
    for (int i = 0; i < layout->phases; i++)
        layout->sigma[i] =
            i == setup->key_count || setup->keys[i].outside ? PW_OUTSIDE : setup->keys[i].sigma;
    for (int axis = 0; axis < shape->dimension; axis++)
        layout->spacing[axis] = setup->spacing_count ? setup->spacing[axis] : 1;
    if (!check_contrast(setup, problem) || !check_spacing(setup, shape, problem) ||
        !check_axes(setup, shape, problem) ||
        !region_make(&setup->crop, &setup->cylinder, shape, layout->spacing, region, problem))
        return false;
    memcpy(layout->shape, region->shape.sides, sizeof layout->shape);
    return true;
}

bool setup_check(const struct image_setup *setup, const struct image_summary *summary,
                 struct problem *problem) {
    struct region region;
    pw_medium_layout layout;
    return check_coverage(setup, summary, problem) && check_conducts(setup, summary, problem) &&
           setup_layout(setup, &summary->shape, &region, &layout, problem);
}

void setup_use(const struct image_setup *setup, pw_medium_use *use) {
    *use = (pw_medium_use){.method = setup->method, .axes = setup->axes};
    for (int i = 0; i < setup->key_count; i++)
        memcpy(use->sigma[i], setup->keys[i].axis_sigma, sizeof use->sigma[i]);
}

double setup_conducting_fraction(const struct image_setup *setup,
                                 const struct image_summary *summary) {
    uint64_t conducting = 0;
    for (size_t i = 0; i < summary->value_count; i++) {
        int key = setup_find_key(setup, &summary->notes, summary->values[i].value);
        conducting += setup->keys[key].sigma > 0 ? summary->values[i].count : 0;
    }
    return (double)conducting / (double)image_voxels(&summary->shape);
}

/* ---- What the image fills in ---------------------------------------------------------------- */

bool setup_spacing_of_file(const struct image_notes *notes, const struct image_shape *shape,
                           double sides[3]) {
    double shortest = INFINITY, longest = 0;
    bool complete = true;
    for (int axis = 0; axis < shape->dimension; axis++) {
        double side = notes->spacing[axis];
        complete &= side > 0;
        shortest = side > 0 ? fmin(shortest, side) : shortest;
        longest = fmax(longest, side);
    }
    for (int axis = 0; axis < 3; axis++)
        sides[axis] = notes->spacing[axis] > 0 ? notes->spacing[axis] : shortest;
    return complete || longest > shortest;
}

bool setup_complete(struct image_setup *setup, const struct image_summary *summary,
                    struct problem *problem) {
    memcpy(setup->dataset, summary->notes.dataset, sizeof setup->dataset);
    double sides[3];
    if (!setup->spacing_count && setup_spacing_of_file(&summary->notes, &summary->shape, sides)) {
        setup->spacing_count = summary->shape.dimension;
        memcpy(setup->spacing, sides, (size_t)setup->spacing_count * sizeof *sides);
        if (!check_spacing(setup, &summary->shape, problem))
            return problem_set(problem, 422, "spacing",
                               "the file gives a voxel sides that differ by more than a factor of "
                               "%g; give spacing to overrule it",
                               (double)PW_MAX_ASPECT);
    }
    struct region region;
    pw_medium_layout layout;
    if (!setup_layout(setup, &summary->shape, &region, &layout, problem))
        return false;
    setup->cylinder = region.cylinder;
    return true;
}
