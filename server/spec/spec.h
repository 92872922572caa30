/* The job spec: what a user asks for, read from JSON in any of the forms that users send.
 *
 * A spec is a plain value that owns nothing, with every default filled in. Its echo, parsed again,
 * gives the same spec. Problems have status 400 for text that is not JSON and 422, with the field,
 * for a spec that is refused. Safe on any thread.
 */
#ifndef PERCWALK_SPEC_SPEC_H
#define PERCWALK_SPEC_SPEC_H

#include <jansson.h>
#include <percwalk.h>

#include "base/problem.h"
#include "media/load.h"

#define SPEC_MAX_BYTES ((size_t)256 * 1024) /* of a spec's or a study's text */
#define SPEC_MAX_NAME 200                   /* characters */
#define SPEC_NAME_SIZE (4 * SPEC_MAX_NAME + 1)
#define SPEC_MAX_PRIORITY 1000000

enum spec_executor { SPEC_LOCAL, SPEC_SLURM };

struct spec {
    pw_plan plan;              /* without the medium: spec_plan completes it */
    char name[SPEC_NAME_SIZE]; /* "" for none */
    int priority;
    enum spec_executor executor;

    bool seed_drawn; /* none was given */
    bool is_stored;  /* it was read with SPEC_STORED */

    bool is_image;
    char medium[IMAGE_ID_SIZE]; /* the image's id; "" only with SPEC_IMAGE_AT_HAND */
    struct image_setup setup;
    bool keeps_fields;
};

enum spec_flag {
    SPEC_IMAGE_AT_HAND = 1, /* the image comes as a file, so `medium` is only a reminder */
    SPEC_STORED = 2         /* it is a job's echo, so the image fills nothing in */
};

/* Reads a spec from a request's body, a file or the store. Draws a seed if none is given. */
bool spec_parse(const char *text, size_t size, unsigned flags, struct spec *spec,
                struct problem *problem);
bool spec_from_json(const json_t *object, unsigned flags, struct spec *spec,
                    struct problem *problem);

/* Whether a request has the keys of a study, not those of a job. */
bool spec_is_study(const json_t *object);

/* The echo: every field of a lattice job, or of an image job, null where it has no value or belongs
 * to the other method. Store this. NULL for no memory. */
json_t *spec_to_json(const struct spec *spec);

/* Whether it is a walk whose time is "auto". */
bool spec_seeks_walk_time(const struct spec *spec);

bool spec_solves_image(const struct spec *spec);

/* The plan to run. `loaded` is an image job's loaded image; a lattice job ignores it. */
bool spec_plan(const struct spec *spec, const struct loaded_image *loaded, pw_plan *plan,
               struct problem *problem);

/* Reads the body of an extend request, {"clusters": N}. */
bool spec_parse_extension(const char *text, size_t size, uint64_t *clusters,
                          struct problem *problem);

/* Makes `spec` that of a job asked for `clusters` from the start: target_error goes, and all else
 * stays. Whether the job has clusters, and is not already past that count, is for the caller to
 * check. */
bool spec_extend(struct spec *spec, uint64_t clusters, struct problem *problem);

#endif
