/* A study request, {"spec": {...}, "vary": {"r": [...]}, "name": "..."}: a job per value.
 *
 * Each job's seed derives from the study's, so the points are independent, and the echo, posted
 * again, repeats the study. Problems are as for specs. Safe on any thread.
 */
#ifndef PERCWALK_SPEC_STUDY_H
#define PERCWALK_SPEC_STUDY_H

#include "spec/spec.h"

#define STUDY_MAX_JOBS 200
#define STUDY_PHASE_PREFIX "phases." /* "phases.170" varies the sigma of the phase "170" */

struct study {
    char name[SPEC_NAME_SIZE]; /* "" for none */
    size_t count;
    struct spec *specs; /* in the order of the values */
    json_t *echo;       /* {"name", "spec", "vary"}, with defaults filled in: store this */
};

/* `flags` are as for spec_parse. On success, release the study with study_free. */
bool study_parse(const char *text, size_t size, unsigned flags, struct study *study,
                 struct problem *problem);
bool study_from_json(const json_t *object, unsigned flags, struct study *study,
                     struct problem *problem);

/* Brings the echo up to date with what the jobs' images have filled in (setup_complete). */
bool study_echo_images(struct study *study, struct problem *problem);

void study_free(struct study *study);

#endif
