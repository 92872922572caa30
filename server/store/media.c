/* The SQL of the media table. Use from the store's thread. */
#include "store/media.h"

#include <endian.h>
#include <stdlib.h>
#include <string.h>

#include "images/shelf.h"
#include "store/sql.h"

#define COLUMNS                                                                                    \
    "number, id, name, owner, created_at, format, type, bytes, value_count, side0, side1, side2"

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
    EXTRA = SIDES + 3 /* what a query asks for after COLUMNS */
};

enum { PAIR_SIZE = 2 * sizeof(uint64_t) };

static struct sql_value side(const struct image_shape *shape, int axis) {
    return axis < shape->dimension ? sql_int(shape->sides[axis]) : sql_null();
}

bool store_media_add(struct store *store, const struct media_record *record,
                     struct problem *problem) {
    const struct survey *survey = &record->survey;
    uint64_t *histogram = calloc(2 * survey->value_count, sizeof *histogram);
    if (!histogram)
        return problem_no_memory(problem);
    for (size_t i = 0; i < survey->value_count; i++) {
        histogram[2 * i] = htobe64((uint64_t)survey->values[i].value);
        histogram[2 * i + 1] = htobe64(survey->values[i].count);
    }
    bool added = sql_run(
        store, problem,
        "INSERT INTO media (" COLUMNS ", histogram, value_list)"
        " VALUES (NULL, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
        SQL_VALUES(sql_text(survey->id), sql_text(record->name), sql_text(record->owner),
                   sql_int(record->created_at), sql_text(survey->format), sql_text(survey->type),
                   sql_int((int64_t)survey->bytes), sql_int((int64_t)survey->value_count),
                   side(&survey->shape, 0), side(&survey->shape, 1), side(&survey->shape, 2),
                   sql_blob(histogram, survey->value_count * PAIR_SIZE),
                   sql_text(record->value_list)));
    free(histogram);
    return added;
}

static void read_survey(sqlite3_stmt *query, struct survey *survey) {
    *survey = (struct survey){.bytes = (uint64_t)sqlite3_column_int64(query, BYTES),
                              .value_count = (size_t)sqlite3_column_int64(query, VALUE_COUNT)};
    sql_column_copy(query, ID, survey->id, sizeof survey->id);
    sql_column_copy(query, FORMAT, survey->format, sizeof survey->format);
    sql_column_copy(query, TYPE, survey->type, sizeof survey->type);
    for (int axis = 0; axis < 3; axis++) {
        survey->shape.sides[axis] = (uint32_t)sqlite3_column_int64(query, SIDES + axis);
        survey->shape.dimension += survey->shape.sides[axis] > 0;
    }
}

static void visit_row(sqlite3_stmt *query, media_visitor *visit, void *context) {
    struct media_record record = {.number = sqlite3_column_int64(query, NUMBER),
                                  .name = sql_column_text(query, NAME),
                                  .owner = sql_column_text(query, OWNER),
                                  .created_at = sqlite3_column_int64(query, CREATED_AT),
                                  .value_list = sql_column_text(query, EXTRA)};
    read_survey(query, &record.survey);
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

static bool read_histogram(sqlite3_stmt *query, struct survey *survey, struct problem *problem) {
    const uint8_t *histogram = sqlite3_column_blob(query, EXTRA);
    if (!histogram)
        return problem_no_memory(problem);
    if (survey->value_count == 0 || survey->value_count > IMAGE_MAX_VALUES ||
        (size_t)sqlite3_column_bytes(query, EXTRA) != survey->value_count * PAIR_SIZE)
        return problem_set(problem, 500, NULL,
                           "the record of image %s is damaged; delete it and upload it again",
                           survey->id);
    survey->values = calloc(survey->value_count, sizeof *survey->values);
    if (!survey->values)
        return problem_no_memory(problem);
    for (size_t i = 0; i < survey->value_count; i++) {
        uint64_t pair[2];
        memcpy(pair, histogram + i * PAIR_SIZE, sizeof pair);
        survey->values[i] = (struct survey_value){(int64_t)be64toh(pair[0]), be64toh(pair[1])};
    }
    return true;
}

bool store_media_survey(struct store *store, const char *id, struct survey *survey,
                        struct problem *problem) {
    *survey = (struct survey){0};
    sqlite3_stmt *query =
        sql_query(store, problem, "SELECT " COLUMNS ", histogram FROM media WHERE id = ?",
                  SQL_VALUES(sql_text(id)));
    bool found = sql_row(query), whole = false;
    if (found) {
        read_survey(query, survey);
        whole = read_histogram(query, survey, problem);
    }
    if (sql_finish(store, query, problem) && (found || not_found(id, problem)) && whole)
        return true;
    survey_free(survey);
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
        !sql_run(store, problem, "DELETE FROM media WHERE id = ?", SQL_VALUES(sql_text(id))))
        return false;
    shelf_remove(store_folder(store), id);
    return true;
}

/* In doubt, a file stays. */
static bool has_record(void *store, const char *id) {
    struct problem problem;
    return store_media_get(store, id, NULL, NULL, &problem) || problem.status != 404;
}

void store_media_sweep(struct store *store, const char *data_folder) {
    shelf_sweep(data_folder, has_record, store);
}
