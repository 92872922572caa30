/* A specimen is an image loaded with a job's setup: the sealed medium that walkers walk on.
 *
 * Loading blocks, for seconds if the image is large, and is safe on any thread. It holds little
 * more than a slice beside the medium. The medium depends on the voxels and the setup alone, not
 * on the file's format, so every process that loads them gets the same results.
 */
#ifndef PERCWALK_IMAGES_SPECIMEN_H
#define PERCWALK_IMAGES_SPECIMEN_H

#include <percwalk.h>

#include "base/problem.h"
#include "images/image.h"
#include "images/setup.h"

struct specimen {
    pw_medium *medium; /* for pw_model.medium, with shape.dimension as pw_model.dimension */
    struct image_shape shape;
    double fractions[SETUP_MAX_KEYS]; /* of the volume, for each of the setup's keys */
};

/* The most memory that loading and holding a specimen takes. */
size_t specimen_memory(const struct image_shape *shape, const struct image_setup *setup);

/* `stop` may be NULL. It needs no survey, and fails as survey_take and setup_check do. */
bool specimen_load(const struct image_source *source, const struct image_setup *setup,
                   const struct image_stop *stop, struct specimen *specimen,
                   struct problem *problem);

/* Safe on a zeroed specimen, on one that failed to load, and twice. */
void specimen_free(struct specimen *specimen);

#endif
