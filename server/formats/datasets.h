/* The images in one file, and the choice among them. Use a list from one thread at a time.
 *
 * Files keep tables, vectors and previews beside a volume. So each image has a rank, and one that
 * outranks all the others needs no naming.
 */
#ifndef PERCWALK_FORMATS_DATASETS_H
#define PERCWALK_FORMATS_DATASETS_H

#include "formats/reader.h"
#include "formats/shape.h"

/* An array ranks by its axes that are longer than 1; one of its channels, just below that. */
enum { DATASET_RANK_PER_AXIS = 2, DATASET_TOP_RANK = 3 * DATASET_RANK_PER_AXIS };

struct dataset {
    char name[IMAGE_DATASET_SIZE];
    struct shape_text shape;
    int rank;
    size_t place; /* the format's own */
};

/* Start from {0}. A failure to add is remembered, and datasets_choose reports it. */
struct datasets {
    struct dataset *items;
    size_t count, capacity;
    bool failed;
};

int datasets_rank(const uint64_t *sides, int count);

/* `sides` are slowest first. The name is made fit to print, and unlike the others. */
void datasets_add(struct datasets *list, const char *name, const uint64_t *sides, int count,
                  int rank, size_t place);

/* The one of this name, or the only one whose path ends so; or NULL. */
const struct dataset *datasets_find(const struct datasets *list, const char *name);

/* The one that needs no naming; or NULL. */
const struct dataset *datasets_default(const struct datasets *list);

/* The one that the reader's source names, or else the default. It notes the name of any other than
 * the default. If there is none: NULL, 422 and the names to choose from. */
const struct dataset *datasets_choose(const struct datasets *list, struct reader *reader,
                                      struct problem *problem);

void datasets_free(struct datasets *list);

#endif
