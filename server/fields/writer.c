/* A draft for each quantity of the axis in hand; see writer.h. */
#include "fields/writer.h"

#include <errno.h>
#include <fcntl.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/file.h"

struct draft {
    int descriptor; /* -1 if there is none */
    char path[PATH_MAX];
    char name[PATH_MAX + RANDOM_ID_SIZE + sizeof FIELDS_DRAFT_ENDING];
};

struct fields_writer {
    struct fields_target target;
    const struct image_shape *shape;
    struct draft drafts[FIELDS_QUANTITY_COUNT];
    struct problem problem;
    atomic_bool abandoned;
};

struct fields_writer *fields_writer_new(const struct fields_target *target,
                                        const struct image_shape *shape) {
    struct fields_writer *writer = calloc(1, sizeof *writer);
    if (!writer)
        return NULL;
    writer->target = *target;
    writer->shape = shape;
    for (int i = 0; i < FIELDS_QUANTITY_COUNT; i++)
        writer->drafts[i].descriptor = -1;
    return writer;
}

static void drop(struct draft *draft) {
    if (draft->descriptor < 0)
        return;
    unlink(draft->name);
    close(draft->descriptor);
    draft->descriptor = -1;
}

void fields_writer_free(struct fields_writer *writer) {
    for (int i = 0; writer && i < FIELDS_QUANTITY_COUNT; i++)
        drop(&writer->drafts[i]);
    free(writer);
}

static bool fail(struct fields_writer *writer, const struct draft *draft) {
    return problem_from_errno(&writer->problem, errno, "cannot write %s", draft->path);
}

/* The name is random because a job that was paused and resumed may briefly have two writers. */
static bool begin(struct fields_writer *writer, struct draft *draft, struct fields_array array) {
    drop(draft);
    char path[PATH_MAX], id[RANDOM_ID_SIZE];
    if (!fields_path(writer->target.prefix, &array, writer->target.format, path, &writer->problem))
        return false;
    file_draft_id(id);
    memcpy(draft->path, path, strlen(path) + 1);
    (void)snprintf(draft->name, sizeof draft->name, "%s.%s" FIELDS_DRAFT_ENDING, path, id);
    draft->descriptor = open(draft->name, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
    if (draft->descriptor < 0)
        return fail(writer, draft);

    struct buffer head = {0};
    bool begun =
        fields_write_head(&head, &array, writer->target.format)
            ? file_write_all(draft->descriptor, head.data, head.size) || fail(writer, draft)
            : problem_no_memory(&writer->problem);
    buffer_free(&head);
    return begun;
}

static bool finish(struct fields_writer *writer, struct draft *draft) {
    bool durable = writer->target.durable;
    if (durable && fsync(draft->descriptor) != 0)
        return fail(writer, draft);
    if (atomic_load(&writer->abandoned))
        return false;
    bool named = durable ? file_rename_durably(draft->name, draft->path, &writer->problem)
                         : rename(draft->name, draft->path) == 0 || fail(writer, draft);
    if (!named)
        return false;
    int descriptor = draft->descriptor;
    draft->descriptor = -1;
    return close(descriptor) == 0 || fail(writer, draft);
}

static bool take_quantity(struct fields_writer *writer, const pw_field_piece *piece,
                          enum fields_quantity quantity, const float *values) {
    struct draft *draft = &writer->drafts[quantity];
    struct fields_array array = {piece->axis, quantity, *writer->shape, writer->target.description};
    size_t bytes = piece->count * (size_t)fields_components(&array) * sizeof *values;
    return (piece->first > 0 || begin(writer, draft, array)) &&
           (file_write_all(draft->descriptor, values, bytes) || fail(writer, draft)) &&
           (piece->first + piece->count < image_voxels(writer->shape) || finish(writer, draft));
}

static bool take(void *context, const pw_field_piece *piece) {
    struct fields_writer *writer = context;
    bool taken = !atomic_load(&writer->abandoned) &&
                 take_quantity(writer, piece, FIELDS_POTENTIAL, piece->potential) &&
                 take_quantity(writer, piece, FIELDS_FLUX, piece->flux);
    /* On a full disk the failure itself needs room to be stored. */
    for (int i = 0; !taken && i < FIELDS_QUANTITY_COUNT; i++)
        drop(&writer->drafts[i]);
    return taken;
}

pw_field_sink fields_writer_sink(struct fields_writer *writer) {
    return (pw_field_sink){writer ? take : NULL, writer};
}

const struct problem *fields_writer_problem(const struct fields_writer *writer) {
    return &writer->problem;
}

void fields_writer_abandon(struct fields_writer *writer) {
    if (writer)
        atomic_store(&writer->abandoned, true);
}
