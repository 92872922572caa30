/* Warnings about an image and its setup, whatever the method that measures it. They lead the
 * warnings of a job's result. Safe on any thread. */
#ifndef PERCWALK_MEDIA_CAUTIONS_H
#define PERCWALK_MEDIA_CAUTIONS_H

#include <percwalk.h>

#include "media/setup.h"

struct cautions {
    int count;
    pw_warning warnings[PW_MAX_WARNINGS];
};

/* `shape` and `notes` are the file's, and `medium` is the sealed result of the setup. */
void cautions_find(const struct image_setup *setup, const struct image_shape *shape,
                   const struct image_notes *notes, const pw_medium *medium,
                   struct cautions *cautions);

#endif
