/* The routes under /v1/media: uploaded images, and slices of them.
 *
 * An upload streams to disk as it arrives. Whatever takes time in proportion to an image (decoding,
 * syncing, writing its values as JSON) is done off the loop's thread.
 */
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "api/convert.h"
#include "api/handlers.h"
#include "base/clock.h"
#include "base/json.h"
#include "base/log.h"
#include "base/number.h"
#include "formats/shape.h"
#include "media/slice.h"
#include "media/uploads.h"
#include "store/media.h"

enum { MAX_NAME_BYTES = 255, UPLOAD_SECONDS = 1800, SLICE_SECONDS = 120, DEFAULT_SLICE_SIZE = 512 };

static bool flag_is_set(void *flag) {
    return atomic_load((const atomic_bool *)flag);
}

/* ---- Documents ------------------------------------------------------------------------------ */

static json_t *sides_json(const uint32_t *sides, int count) {
    json_t *list = json_array();
    bool ok = list;
    for (int axis = 0; ok && axis < count; axis++)
        ok = json_push(list, json_integer(sides[axis]));
    return json_built(list, ok);
}

/* A number, or else the key that phases would have for it. */
static json_t *value_json(double value, enum value_style style) {
    if (style != VALUE_AS_COLOUR && number_is_whole(value))
        return json_integer((json_int_t)value);
    struct value_text text = value_format(value, style);
    double number;
    return number_parse(text.text, &number) ? json_real(number) : json_string(text.text);
}

/* Null if the file gives no side, and null for each that it does not give. */
static json_t *spacing_json(const struct image_summary *summary) {
    const double *sides = summary->notes.spacing;
    if (sides[0] + sides[1] + sides[2] == 0)
        return json_null();
    json_t *list = json_array();
    bool ok = list;
    for (int axis = 0; ok && axis < summary->shape.dimension; axis++)
        ok = json_push(list, sides[axis] > 0 ? json_from_double(sides[axis]) : json_null());
    return json_built(list, ok);
}

/* To be released with free(); NULL for no memory. */
static char *write_value_list(const struct image_summary *summary) {
    double voxels = (double)image_voxels(&summary->shape);
    json_t *list = json_array();
    bool ok = list;
    for (size_t i = 0; ok && i < summary->value_count; i++) {
        const struct summary_value *value = &summary->values[i];
        ok = json_push(list, json_pack("{sosIsf}", "value",
                                       value_json(value->value, summary_style(summary)), "count",
                                       (json_int_t)value->count, "fraction",
                                       (double)value->count / voxels));
    }
    char *text = ok ? json_to_text(list) : NULL;
    json_decref(list);
    return text;
}

static void write_record(void *context, const struct media_record *record) {
    struct buffer *out = context;
    const struct image_summary *summary = &record->summary;
    const char *dataset = summary->notes.dataset;
    json_t *head = json_object();
    bool ok = json_put(head, "id", json_from_text(summary->id)) &&
              json_put(head, "name", json_from_text(record->name)) &&
              json_put(head, "owner", json_from_text(record->owner)) &&
              json_put(head, "created_at", json_from_text(clock_format(record->created_at).text)) &&
              json_put(head, "format", json_from_text(summary->format)) &&
              json_put(head, "dataset", json_from_text(dataset[0] ? dataset : NULL)) &&
              json_put(head, "type", json_from_text(summary->type)) &&
              json_put(head, "bytes", json_integer((json_int_t)summary->bytes)) &&
              json_put(head, "shape", sides_json(summary->shape.sides, summary->shape.dimension)) &&
              json_put(head, "spacing", spacing_json(summary)) &&
              json_put(head, "voxels", json_integer((json_int_t)image_voxels(&summary->shape))) &&
              json_put(head, "binned", json_boolean(summary->binned)) &&
              json_put(head, "value_count", json_integer((json_int_t)summary->value_count));
    if (json_write(out, ok ? head : NULL, JSON_LAYOUT_COMPACT)) {
        out->size--; /* reopens the object, for text that is JSON already */
        buffer_printf(out, ",\"values\":%s}", record->value_list ? record->value_list : "null");
    }
    json_decref(head);
}

/* Sends `body` if `ok`, and else the call's problem. */
static void reply(struct call *call, bool ok, struct buffer *body) {
    if (ok) {
        call_reply_json_text(call, 200, body);
    } else {
        buffer_free(body);
        call_fail(call);
    }
}

/* ---- Uploading ------------------------------------------------------------------------------ */

struct upload {
    struct call *call;
    struct upload_file *file;
    char dataset[IMAGE_DATASET_SIZE];
    uint64_t max_unpacked;
    struct image_summary summary;
    char *value_list; /* NULL if the image could not be read */
    struct problem problem;
};

static void upload_free(void *context) {
    struct upload *upload = context;
    upload_file_free(upload->file);
    summary_free(&upload->summary);
    free(upload->value_list);
    free(upload);
}

static void upload_summarise(void *context, const atomic_bool *flag) {
    struct upload *upload = context;
    struct image_stop stop = {flag_is_set, (void *)flag};
    if (!upload_file_finish(upload->file, upload->dataset[0] ? upload->dataset : NULL,
                            upload->max_unpacked, &stop, &upload->summary, &upload->problem))
        return;
    upload->value_list = write_value_list(&upload->summary);
    if (!upload->value_list)
        problem_no_memory(&upload->problem);
}

/* A known image keeps its record but takes the new file, which mends one lost or damaged. */
static bool upload_keep(struct upload *upload, struct call *call, bool *known) {
    struct store *store = call->api->store;
    const char *id = upload->summary.id;
    *known = store_media_get(store, id, NULL, NULL, &call->problem);
    if (!*known && call->problem.status != 404)
        return false;
    struct media_record record = {.name = query_text(&call->query, "name"),
                                  .owner = call->who.name,
                                  .created_at = clock_now_ms(),
                                  .summary = upload->summary,
                                  .value_list = upload->value_list};
    bool kept = upload_file_keep(upload->file, id, &call->problem) &&
                (*known ? store_media_note(store, id, &record.summary.notes, &call->problem)
                        : store_media_add(store, &record, &call->problem));
    if (!*known && kept)
        log_info("image %s (%s) uploaded by %s", id, shape_format(&record.summary.shape).text,
                 record.owner);
    else if (!*known)
        uploads_remove(store_folder(store), id);
    return kept;
}

static void upload_answer(struct upload *upload, struct call *call) {
    struct buffer body = {0};
    bool known = false;
    call->problem = upload->problem;
    if (!upload->value_list || !upload_keep(upload, call, &known) ||
        !store_media_get(call->api->store, upload->summary.id, write_record, &body,
                         &call->problem)) {
        upload_file_free(upload->file); /* gone by the time the client hears of it */
        upload->file = NULL;
        reply(call, false, &body);
        return;
    }
    call_set_location(call, "/v1/media", upload->summary.id);
    call_reply_json_text(call, known ? 200 : 201, &body);
}

static void upload_done(void *context, struct call *call) {
    if (call)
        upload_answer(context, call);
    upload_free(context);
}

static bool upload_write(void *context, const void *data, size_t size, struct problem *problem) {
    struct upload *upload = context;
    return upload_file_write(upload->file, data, size, problem);
}

static void upload_end(void *context) {
    static const struct offload offload = {upload_summarise, upload_done};
    struct upload *upload = context;
    call_offload(upload->call, UPLOAD_SECONDS, &offload, upload);
}

static bool upload_begin(struct call *call, struct upload *upload) {
    const char *name = query_text(&call->query, "name");
    if (name && strlen(name) > MAX_NAME_BYTES)
        return problem_set(&call->problem, 422, "name", "name may be at most %d bytes long",
                           MAX_NAME_BYTES);
    const char *dataset = query_text(&call->query, "dataset");
    if (dataset && strlen(dataset) >= sizeof upload->dataset)
        return problem_set(&call->problem, 422, "dataset", "dataset may be at most %zu bytes long",
                           sizeof upload->dataset - 1);
    snprintf(upload->dataset, sizeof upload->dataset, "%s", dataset ? dataset : "");
    upload->max_unpacked = call->api->options.max_upload;
    /* Past the operator's limit, http_receive refuses the body, and in words that name it. */
    uint64_t size = http_body_length(call->request);
    upload->call = call;
    upload->file =
        upload_file_begin(store_folder(call->api->store), query_text(&call->query, "shape"),
                          query_text(&call->query, "type"),
                          size <= call->api->options.max_upload ? size : 0, &call->problem);
    return upload->file;
}

void api_media_upload(struct call *call) {
    static const struct http_sink sink = {upload_write, upload_end, upload_free};
    struct upload *upload = calloc(1, sizeof *upload);
    if (upload ? upload_begin(call, upload) : problem_no_memory(&call->problem)) {
        http_receive(call->request, call->api->options.max_upload, &sink, upload);
    } else {
        free(upload);
        call_fail(call);
    }
}

/* ---- Reading and deleting ------------------------------------------------------------------- */

void api_media_get(struct call *call) {
    struct buffer body = {0};
    reply(call, store_media_get(call->api->store, call->id, write_record, &body, &call->problem),
          &body);
}

struct page {
    struct buffer body;
    size_t size, seen;
    int64_t last;
};

/* The store is asked for one record more than fits, to learn whether another page follows. */
static void add_to_page(void *context, const struct media_record *record) {
    struct page *page = context;
    if (page->seen++ == page->size)
        return;
    buffer_append_text(&page->body, page->seen > 1 ? "," : "");
    write_record(&page->body, record);
    page->last = record->number;
}

void api_media_list(struct call *call) {
    struct page page = {0};
    uint64_t after = INT64_MAX;
    buffer_append_text(&page.body, "{\"media\":[");
    bool ok =
        call_choose_any_format(call) && call_page_size(call, &page.size) &&
        query_count(&call->query, "after", 0, (uint64_t)NUMBER_MAX_WHOLE, &after, &call->problem) &&
        store_media_list(call->api->store, (int64_t)after, page.size + 1, add_to_page, &page,
                         &call->problem);
    if (page.seen > page.size)
        buffer_printf(&page.body, "],\"next\":\"%" PRId64 "\"}", page.last);
    else
        buffer_append_text(&page.body, "],\"next\":null}");
    convert_reply(call, ok, &page.body);
}

static void copy_owner(void *owner, const struct media_record *record) {
    snprintf(owner, IDENTITY_NAME_SIZE, "%s", record->owner ? record->owner : "");
}

void api_media_delete(struct call *call) {
    struct store *store = call->api->store;
    char owner[IDENTITY_NAME_SIZE];
    if (store_media_get(store, call->id, copy_owner, owner, &call->problem) &&
        identity_may_change(&call->who, "image", owner, &call->problem) &&
        store_media_delete(store, call->id, &call->problem)) {
        log_info("image %s deleted by %s", call->id, call->who.name);
        call_reply_empty(call);
    } else {
        call_fail(call);
    }
}

/* ---- Slices --------------------------------------------------------------------------------- */

struct cut {
    char path[PATH_MAX];
    char dataset[IMAGE_DATASET_SIZE];
    enum value_style style;
    struct slice slice;
    bool ok;
    struct buffer body;
    struct problem problem;
};

static json_t *slice_json(const struct slice *slice, enum value_style style) {
    json_t *document =
        json_pack("{sisIsosIs[]}", "axis", slice->axis, "index", (json_int_t)slice->index, "shape",
                  sides_json(slice->shape, 2), "step", (json_int_t)slice->step, "rows");
    bool ok = document;
    for (size_t i = 0; ok && i < slice->rows; i++) {
        json_t *row = json_array();
        ok = json_push(json_object_get(document, "rows"), row);
        for (size_t j = 0; ok && j < slice->columns; j++)
            ok = json_push(row, value_json(slice->values[i * slice->columns + j], style));
    }
    return json_built(document, ok);
}

static void cut_work(void *context, const atomic_bool *flag) {
    struct cut *cut = context;
    struct image_stop stop = {flag_is_set, (void *)flag};
    struct image_source source = {
        .path = cut->path, .dataset = cut->dataset[0] ? cut->dataset : NULL, .accepted = true};
    cut->ok = slice_cut(&source, &stop, &cut->slice, &cut->problem);
    if (!cut->ok && cut->problem.status == 415) /* it was known for an image once */
        problem_set(&cut->problem, 500, NULL, "this image's file is damaged; upload it again");
    json_t *document = cut->ok ? slice_json(&cut->slice, cut->style) : NULL;
    json_write(&cut->body, document, JSON_LAYOUT_COMPACT);
    json_decref(document);
    free(cut->slice.values);
}

static void cut_done(void *context, struct call *call) {
    struct cut *cut = context;
    if (call) {
        call->problem = cut->problem;
        reply(call, cut->ok, &cut->body);
    } else {
        buffer_free(&cut->body);
    }
    free(cut);
}

static bool cut_plan(struct call *call, struct cut *cut) {
    struct problem *problem = &call->problem;
    struct image_summary summary;
    if (!store_media_summary(call->api->store, call->id, &summary, problem))
        return false;
    struct image_shape shape = summary.shape;
    memcpy(cut->dataset, summary.notes.dataset, sizeof cut->dataset);
    cut->style = summary_style(&summary);
    summary_free(&summary);

    uint64_t axis = 0, size = DEFAULT_SLICE_SIZE;
    if (!query_count(&call->query, "axis", 0, shape.dimension == 3 ? 2 : 0, &axis, problem))
        return false;
    uint64_t planes = shape.dimension == 3 ? shape.sides[axis] : 1, index = planes / 2;
    bool ok = query_count(&call->query, "index", 0, planes - 1, &index, problem) &&
              query_count(&call->query, "size", 1, SLICE_MAX_SIZE, &size, problem) &&
              uploads_path(store_folder(call->api->store), call->id, cut->path, problem);
    cut->slice =
        (struct slice){.axis = (int)axis, .index = (uint32_t)index, .size = (uint32_t)size};
    return ok;
}

void api_media_slice(struct call *call) {
    static const struct offload offload = {cut_work, cut_done};
    struct cut *cut = calloc(1, sizeof *cut);
    if (cut ? cut_plan(call, cut) : problem_no_memory(&call->problem)) {
        call_offload(call, SLICE_SECONDS, &offload, cut);
    } else {
        free(cut);
        call_fail(call);
    }
}
