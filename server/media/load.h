/* An image loaded with a job's setup: the sealed medium that the engine works on.
 *
 * Loading blocks, for seconds if the image is large, and is safe on any thread. It holds little
 * more than a slice beside the medium. The medium depends on the voxels and the setup alone, not
 * on the file's format, so every process that loads them gets the same results.
 */
#ifndef PERCWALK_MEDIA_LOAD_H
#define PERCWALK_MEDIA_LOAD_H

#include <percwalk.h>

#include "base/problem.h"
#include "formats/image.h"
#include "media/cautions.h"
#include "media/setup.h"

struct loaded_image {
    pw_medium *medium;        /* for pw_model.medium, with shape.dimension as pw_model.dimension */
    struct image_shape shape; /* after any crop */
    double fractions[SETUP_MAX_KEYS]; /* of the sample, for each of the setup's keys */
    double inside_fraction;           /* of the image: what the sample takes up */
    struct cautions cautions;
};

/* The most memory that loading and holding an image takes. */
size_t image_load_memory(const struct image_shape *shape, const struct image_setup *setup);

/* A guess at what solving it takes beside that, for a setup that setup_check has passed. */
size_t image_solve_memory(const struct image_summary *summary, const struct image_setup *setup,
                          double target_error);

/* `stop` may be NULL, and the dataset is the setup's. It needs no summary, and fails as
 * summary_read and setup_check do. */
bool image_load(const struct image_source *source, const struct image_setup *setup,
                const struct image_stop *stop, struct loaded_image *loaded,
                struct problem *problem);

/* Safe on one that is zeroed or failed to load, and twice. */
void image_unload(struct loaded_image *loaded);

#endif
