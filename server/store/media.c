/* The SQL of the media table. Use from the store's thread. */
#include "store/media.h"

#include <endian.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/log.h"
#include "media/uploads.h"
#include "store/sql.h"
#include "store/transaction.h"

#define COLUMNS                                                                                    \
    "number, id, name, owner, created_at, format, type, bytes, value_count, side0, side1, side2, " \
    "dataset, spacing0, spacing1, spacing2, palette, has_doubles, binned"

enum {
    NUMBER,
    ID,
    NAME,
    OWNER,
    CREATED_AT,
    FORMAT,
    TYPE,
    BYTES,
    VALUE_COUNT,
    SIDES,
    DATASET = SIDES + 3,
    SPACING,
    PALETTE = SPACING + 3,
    HAS_DOUBLES,
    BINNED,
    EXTRA /* what a query asks for after COLUMNS */
};

enum { PAIR_SIZE = 2 * sizeof(uint64_t) };

static struct sql_value side(const struct image_shape *shape, int axis) {
    return axis < shape->dimension ? sql_int(shape->sides[axis]) : sql_null();
}

static struct sql_value spacing(const struct image_notes *notes, int axis) {
    return sql_real(notes->spacing[axis] > 0 ? notes->spacing[axis] : NAN);
}

static struct sql_value palette(const struct image_notes *notes) {
    return notes->palette_size ? sql_blob(notes->palette, 3 * notes->palette_size) : sql_null();
}

bool store_media_add(struct store *store, const struct media_record *record,
                     struct problem *problem) {
    const struct image_summary *summary = &record->summary;
    const struct image_notes *notes = &summary->notes;
    uint64_t *histogram = calloc(2 * summary->value_count, sizeof *histogram);
    if (!histogram)
        return problem_no_memory(problem);
    for (size_t i = 0; i < summary->value_count; i++) {
        memcpy(&histogram[2 * i], &summary->values[i].value, sizeof *histogram);
        histogram[2 * i] = htobe64(histogram[2 * i]);
        histogram[2 * i + 1] = htobe64(summary->values[i].count);
    }
    bool added = transaction_write(
        store, problem,
        "INSERT INTO media (" COLUMNS ", histogram, value_list, has_notes)"
        " VALUES (NULL, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, 1, ?, ?, ?, 1)",
        SQL_VALUES(sql_text(summary->id), sql_text(record->name), sql_text(record->owner),
                   sql_int(record->created_at), sql_text(summary->format), sql_text(summary->type),
                   sql_int((int64_t)summary->bytes), sql_int((int64_t)summary->value_count),
                   side(&summary->shape, 0), side(&summary->shape, 1), side(&summary->shape, 2),
                   sql_text(notes->dataset[0] ? notes->dataset : NULL), spacing(notes, 0),
                   spacing(notes, 1), spacing(notes, 2), palette(notes), sql_int(summary->binned),
                   sql_blob(histogram, summary->value_count * PAIR_SIZE),
                   sql_text(record->value_list)));
    free(histogram);
    return added;
}

static void read_notes(sqlite3_stmt *query, struct image_notes *notes) {
    sql_column_copy(query, DATASET, notes->dataset, sizeof notes->dataset);
    for (int axis = 0; axis < 3; axis++)
        notes->spacing[axis] = sqlite3_column_double(query, SPACING + axis);
    const void *colours = sqlite3_column_blob(query, PALETTE);
    size_t size = (size_t)sqlite3_column_bytes(query, PALETTE);
    if (colours && size <= sizeof notes->palette) {
        memcpy(notes->palette, colours, size);
        notes->palette_size = (uint32_t)size / 3;
    }
}

static void read_summary(sqlite3_stmt *query, struct image_summary *summary) {
    *summary =
        (struct image_summary){.bytes = (uint64_t)sqlite3_column_int64(query, BYTES),
                               .value_count = (size_t)sqlite3_column_int64(query, VALUE_COUNT)};
    sql_column_copy(query, ID, summary->id, sizeof summary->id);
    sql_column_copy(query, FORMAT, summary->format, sizeof summary->format);
    sql_column_copy(query, TYPE, summary->type, sizeof summary->type);
    for (int axis = 0; axis < 3; axis++) {
        summary->shape.sides[axis] = (uint32_t)sqlite3_column_int64(query, SIDES + axis);
        summary->shape.dimension += summary->shape.sides[axis] > 0;
    }
    summary->binned = sqlite3_column_int(query, BINNED);
    summary->notes.is_float32 = !strcmp(summary->type, "float32");
    read_notes(query, &summary->notes);
}

static void visit_row(sqlite3_stmt *query, media_visitor *visit, void *context) {
    struct media_record record = {.number = sqlite3_column_int64(query, NUMBER),
                                  .name = sql_column_text(query, NAME),
                                  .owner = sql_column_text(query, OWNER),
                                  .created_at = sqlite3_column_int64(query, CREATED_AT),
                                  .value_list = sql_column_text(query, EXTRA)};
    read_summary(query, &record.summary);
    visit(context, &record);
}

static bool not_found(const char *id, struct problem *problem) {
    return problem_set(problem, 404, NULL,
                       "there is no image with the id \"%.60s\"; POST /v1/media uploads one, and "
                       "GET /v1/media lists them",
                       id);
}

bool store_media_get(struct store *store, const char *id, media_visitor *visit, void *context,
                     struct problem *problem) {
    sqlite3_stmt *query = sql_query(
        store, problem, "SELECT " COLUMNS ", iif(?, value_list, NULL) FROM media WHERE id = ?",
        SQL_VALUES(sql_int(visit != NULL), sql_text(id)));
    bool found = sql_row(query);
    if (found && visit)
        visit_row(query, visit, context);
    return sql_finish(store, query, problem) && (found || not_found(id, problem));
}

static bool read_histogram(sqlite3_stmt *query, struct image_summary *summary,
                           struct problem *problem) {
    const uint8_t *histogram = sqlite3_column_blob(query, EXTRA);
    if (!histogram)
        return problem_no_memory(problem);
    if (summary->value_count == 0 || summary->value_count > IMAGE_MAX_VALUES ||
        (size_t)sqlite3_column_bytes(query, EXTRA) != summary->value_count * PAIR_SIZE)
        return problem_set(problem, 500, NULL,
                           "the record of image %s is damaged; delete it and upload it again",
                           summary->id);
    summary->values = calloc(summary->value_count, sizeof *summary->values);
    if (!summary->values)
        return problem_no_memory(problem);
    bool has_doubles = sqlite3_column_int(query, HAS_DOUBLES);
    for (size_t i = 0; i < summary->value_count; i++) {
        uint64_t pair[2];
        memcpy(pair, histogram + i * PAIR_SIZE, sizeof pair);
        uint64_t bits = be64toh(pair[0]);
        summary->values[i] = (struct summary_value){(double)(int64_t)bits, be64toh(pair[1])};
        if (has_doubles)
            memcpy(&summary->values[i].value, &bits, sizeof bits);
    }
    return true;
}

bool store_media_summary(struct store *store, const char *id, struct image_summary *summary,
                         struct problem *problem) {
    *summary = (struct image_summary){0};
    sqlite3_stmt *query =
        sql_query(store, problem, "SELECT " COLUMNS ", histogram FROM media WHERE id = ?",
                  SQL_VALUES(sql_text(id)));
    bool found = sql_row(query), whole = false;
    if (found) {
        read_summary(query, summary);
        whole = read_histogram(query, summary, problem);
    }
    if (sql_finish(store, query, problem) && (found || not_found(id, problem)) && whole)
        return true;
    summary_free(summary);
    return false;
}

bool store_media_list(struct store *store, int64_t before, size_t limit, media_visitor *visit,
                      void *context, struct problem *problem) {
    sqlite3_stmt *query = sql_query(
        store, problem,
        "SELECT " COLUMNS ", iif(value_count <= ?, value_list, NULL) FROM media"
        " WHERE number < ? ORDER BY number DESC LIMIT ?",
        SQL_VALUES(sql_int(MEDIA_MAX_LISTED_VALUES), sql_int(before), sql_int((int64_t)limit)));
    while (sql_row(query))
        visit_row(query, visit, context);
    return sql_finish(store, query, problem);
}

static bool check_unneeded(struct store *store, const char *id, struct problem *problem) {
    sqlite3_stmt *query = sql_query(store, problem,
                                    "SELECT id, state FROM jobs WHERE medium = ?"
                                    " AND state IN ('queued', 'running', 'paused') LIMIT 1",
                                    SQL_VALUES(sql_text(id)));
    char job[64], state[16];
    bool needed = sql_row(query);
    if (needed) {
        sql_column_copy(query, 0, job, sizeof job);
        sql_column_copy(query, 1, state, sizeof state);
    }
    return sql_finish(store, query, problem) &&
           (!needed || problem_set(problem, 409, NULL,
                                   "job %s is %s and needs this image; cancel it, or wait until "
                                   "it has ended",
                                   job, state));
}

bool store_media_delete(struct store *store, const char *id, struct problem *problem) {
    if (!check_unneeded(store, id, problem) ||
        !transaction_delete(store, problem, "DELETE FROM media WHERE id = ?",
                            SQL_VALUES(sql_text(id))))
        return false;
    uploads_remove(store_folder(store), id);
    return true;
}

/* The next image after number `*after` whose notes have not been read. */
static bool find_without_notes(struct store *store, int64_t *after, char id[IMAGE_ID_SIZE]) {
    struct problem ignored;
    sqlite3_stmt *query = sql_query(
        store, &ignored,
        "SELECT number, id FROM media WHERE NOT has_notes AND number > ? ORDER BY number LIMIT 1",
        SQL_VALUES(sql_int(*after)));
    bool found = sql_row(query);
    if (found) {
        *after = sqlite3_column_int64(query, 0);
        sql_column_copy(query, 1, id, IMAGE_ID_SIZE);
    }
    return sql_finish(store, query, &ignored) && found;
}

bool store_media_note(struct store *store, const char *id, const struct image_notes *notes,
                      struct problem *problem) {
    return transaction_write(store, problem,
                             "UPDATE media SET spacing0 = ?, spacing1 = ?, spacing2 = ?,"
                             " palette = ?, has_notes = 1 WHERE id = ? AND NOT has_notes",
                             SQL_VALUES(spacing(notes, 0), spacing(notes, 1), spacing(notes, 2),
                                        palette(notes), sql_text(id)));
}

void store_media_read_notes(struct store *store) {
    char id[IMAGE_ID_SIZE], path[PATH_MAX];
    for (int64_t after = 0; find_without_notes(store, &after, id);) {
        struct image_notes notes;
        struct problem problem;
        if (!uploads_path(store_folder(store), id, path, &problem) ||
            !summary_read_notes(&(struct image_source){.path = path, .accepted = true}, &notes,
                                &problem) ||
            !store_media_note(store, id, &notes, &problem))
            log_warning("cannot read the voxel sizes of image %s: %s", id, problem.detail);
    }
}
