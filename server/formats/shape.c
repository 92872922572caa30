/* Every shape that a file or a user declares passes through here, before anything is allocated
 * for it. Safe on any thread. */
#include "formats/shape.h"

#include <ctype.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

struct shape_text shape_format_sides(const uint64_t *sides, int count) {
    struct shape_text out = {""};
    for (int axis = 0; axis < count; axis++) {
        size_t used = strlen(out.text);
        snprintf(out.text + used, sizeof out.text - used, "%s%" PRIu64, axis ? " x " : "",
                 sides[axis]);
    }
    return out;
}

struct shape_text shape_format(const struct image_shape *shape) {
    uint64_t sides[3] = {shape->sides[0], shape->sides[1], shape->sides[2]};
    return shape_format_sides(sides, shape->dimension);
}

bool shape_make(const uint64_t *sides, int count, struct image_shape *shape,
                struct problem *problem) {
    if (count < 1)
        return problem_set(problem, 422, NULL, "the image has no axes; it needs 1 to 3");
    struct image_shape made = {0};
    int surplus = count - 3;
    for (int axis = 0; axis < count; axis++) {
        if (sides[axis] == 0)
            return problem_set(problem, 422, NULL, "the image is empty: its shape is %s",
                               shape_format_sides(sides, count).text);
        if (sides[axis] > IMAGE_MAX_SIDE)
            return problem_set(problem, 413, NULL,
                               "the image is too large: its shape is %s, and the limit is %d "
                               "voxels a side; crop or downsample it",
                               shape_format_sides(sides, count).text, IMAGE_MAX_SIDE);
        if (sides[axis] == 1 && surplus > 0)
            surplus--;
        else if (made.dimension < 3)
            made.sides[made.dimension++] = (uint32_t)sides[axis];
        else
            return problem_set(problem, 422, NULL,
                               "the image has %d axes (%s), and at most 3 can be used; save one "
                               "colour channel or one time on its own",
                               count, shape_format_sides(sides, count).text);
    }
    if (image_voxels(&made) > IMAGE_MAX_VOXELS)
        return problem_set(problem, 413, NULL,
                           "the image is too large: %s is %" PRIu64 " voxels, and the limit is "
                           "%" PRIu64 "; crop or downsample it",
                           shape_format(&made).text, image_voxels(&made), IMAGE_MAX_VOXELS);
    *shape = made;
    return true;
}

int shape_scan(const char **text, uint64_t *sides, int most) {
    const char *at = *text + strspn(*text, " ");
    int count = 0;
    while (isdigit((unsigned char)*at)) {
        if (count == most)
            return -1;
        char *end;
        sides[count++] = strtoull(at, &end, 10);
        at = end + (*end == 'L'); /* Python 2 wrote long integers so */
        at += strspn(at, " ");
        at += *at == ',' || *at == 'x' || *at == 'X';
        at += strspn(at, " ");
    }
    *text = at;
    return count;
}

bool shape_parse(const char *text, struct image_shape *shape, struct problem *problem) {
    const char *at = text + strspn(text, "([");
    uint64_t sides[3];
    int count = shape_scan(&at, sides, 3);
    if (count < 1 || at[strspn(at, ")]")] != '\0')
        return problem_set(problem, 422, "shape",
                           "shape must be 1 to 3 whole numbers, slowest axis first, as in "
                           "100,200,300; it is \"%.60s\"",
                           text);
    return shape_make(sides, count, shape, problem) ||
           problem_set(problem, problem->status, "shape", "%s", problem->detail);
}
