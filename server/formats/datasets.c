/* See datasets.h. */
#include "formats/datasets.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/array.h"
#include "base/utf8.h"

enum { MOST = 10000 };

int datasets_rank(const uint64_t *sides, int count) {
    int axes = 0;
    for (int axis = 0; axis < count; axis++)
        axes += sides[axis] > 1;
    return axes > 3 ? DATASET_TOP_RANK - 1 : axes * DATASET_RANK_PER_AXIS;
}

static const struct dataset *find_exactly(const struct datasets *list, const char *name) {
    for (size_t i = 0; i < list->count; i++)
        if (!strcmp(list->items[i].name, name))
            return &list->items[i];
    return NULL;
}

static void name_apart(const struct datasets *list, const char *name, struct dataset *added) {
    snprintf(added->name, sizeof added->name - 16, "%s", name);
    utf8_repair(added->name);
    for (char *at = added->name; *at; at++)
        if ((unsigned char)*at < ' ' || *at == '"')
            *at = '_';
    size_t length = strlen(added->name);
    if (length == 0 || find_exactly(list, added->name))
        snprintf(added->name + length, 16, "#%u", (unsigned)list->count);
}

void datasets_add(struct datasets *list, const char *name, const uint64_t *sides, int count,
                  int rank, size_t place) {
    struct dataset *items =
        list->count < MOST && !list->failed
            ? array_with_room(list->items, list->count, &list->capacity, sizeof *items)
            : NULL;
    list->failed = !items;
    if (!items)
        return;
    list->items = items;
    struct dataset *added = &list->items[list->count];
    *added =
        (struct dataset){.shape = shape_format_sides(sides, count), .rank = rank, .place = place};
    name_apart(list, name, added);
    list->count++;
}

const struct dataset *datasets_find(const struct datasets *list, const char *name) {
    const struct dataset *found = find_exactly(list, name);
    name += *name == '/';
    if (found || (found = find_exactly(list, name)))
        return found;
    size_t matches = 0, length = strlen(name);
    for (size_t i = 0; i < list->count; i++) {
        const char *whole = list->items[i].name;
        size_t start = strlen(whole) - length;
        if (strlen(whole) > length && whole[start - 1] == '/' && !strcmp(whole + start, name)) {
            found = &list->items[i];
            matches++;
        }
    }
    return matches == 1 ? found : NULL;
}

const struct dataset *datasets_default(const struct datasets *list) {
    const struct dataset *best = NULL;
    bool tied = false;
    for (size_t i = 0; i < list->count; i++) {
        const struct dataset *item = &list->items[i];
        if (best && item->rank <= best->rank) {
            tied |= item->rank == best->rank;
        } else {
            best = item;
            tied = false;
        }
    }
    return tied || list->failed ? NULL : best;
}

/* Those of the highest ranks first, for as many as fit. */
static void write_names(const struct datasets *list, char *out, size_t capacity) {
    size_t used = 0, written = 0;
    for (int rank = DATASET_TOP_RANK; rank >= 0; rank--) {
        for (size_t i = 0; i < list->count; i++) {
            const struct dataset *item = &list->items[i];
            const char *shape = item->shape.text;
            if (item->rank != rank || used + strlen(item->name) + strlen(shape) + 40 > capacity)
                continue;
            used += (size_t)snprintf(out + used, capacity - used, "%s\"%s\"%s%s%s",
                                     written++ ? ", " : "", item->name, *shape ? " (" : "", shape,
                                     *shape ? ")" : "");
        }
    }
    if (written < list->count)
        snprintf(out + used, capacity - used, " and %zu more", list->count - written);
}

const struct dataset *datasets_choose(const struct datasets *list, struct reader *reader,
                                      struct problem *problem) {
    if (list->failed || !list->items) {
        problem_set(problem, 422, NULL,
                    list->failed ? "the file holds too many arrays; save the image on its own"
                                 : "the file holds no array of numbers that could be an image");
        return NULL;
    }
    const char *wanted = reader->source.dataset;
    const struct dataset *usual = datasets_default(list);
    const struct dataset *chosen = wanted ? datasets_find(list, wanted) : usual;
    reader->took_dataset = true;
    if (chosen && chosen != usual)
        memcpy(reader->notes.dataset, chosen->name, sizeof chosen->name);
    if (chosen)
        return chosen;

    char names[600] = "";
    write_names(list, names, sizeof names);
    problem_set(
        problem, 422, "dataset", "%s; give --dataset NAME, or ?dataset=NAME to an upload: %s",
        wanted ? "the file has no one image of that name" : "the file holds several images", names);
    return NULL;
}

void datasets_free(struct datasets *list) {
    free(list->items);
    *list = (struct datasets){0};
}
