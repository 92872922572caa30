/* Writes an image's fields to files as the solver gives them up.
 *
 * A file has a draft's name until it is whole. The sink blocks, on whichever thread the worker
 * calls it; make the other calls while it is not in use, but for fields_writer_abandon.
 */
#ifndef PERCWALK_FIELDS_WRITER_H
#define PERCWALK_FIELDS_WRITER_H

#include <percwalk.h>

#include "fields/array.h"

#define FIELDS_DRAFT_ENDING ".part"

struct fields_writer;

struct fields_target {
    char prefix[PATH_MAX]; /* as for fields_path */
    enum fields_format format;
    const char *description; /* as in struct fields_array; it must outlive the writer */
    bool durable;            /* an axis's files are on disk before its result is known */
};

/* NULL for no memory. The shape must outlive it, and be known by the time the sink is called. */
struct fields_writer *fields_writer_new(const struct fields_target *target,
                                        const struct image_shape *shape);

/* A NULL writer gives the sink that asks for no fields. */
pw_field_sink fields_writer_sink(struct fields_writer *writer);

/* Why the sink has refused a piece. */
const struct problem *fields_writer_problem(const struct fields_writer *writer);

/* From now on the sink refuses, and finishes no file. Safe on NULL, and on any thread. */
void fields_writer_abandon(struct fields_writer *writer);

/* Removes any drafts. Safe on NULL. */
void fields_writer_free(struct fields_writer *writer);

#endif
