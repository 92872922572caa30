/* /v1/usage: CPU time and disk by owner. On the loop's thread.
 *
 * The reply depends on who asks, so it has no version, and never enters the cache. */
#include <stdlib.h>

#include "api/handlers.h"
#include "base/json.h"
#include "report/csv.h"
#include "store/usage.h"

static json_t *make_row(const struct usage *usage) {
    int64_t disk_bytes = usage->database_bytes + usage->media_bytes + usage->field_bytes;
    json_t *row = json_object();
    return json_built(row,
                      json_put(row, "owner", json_from_text(usage->owner)) &&
                          json_put(row, "jobs", json_integer(usage->jobs)) &&
                          json_put(row, "cpu_seconds", json_from_double(usage->cpu_seconds)) &&
                          json_put(row, "disk_bytes", json_integer(disk_bytes)) &&
                          json_put(row, "database_bytes", json_integer(usage->database_bytes)) &&
                          json_put(row, "media_bytes", json_integer(usage->media_bytes)) &&
                          json_put(row, "field_bytes", json_integer(usage->field_bytes)));
}

static json_t *make_rows(const struct usage_list *list) {
    json_t *rows = json_array();
    bool complete = true;
    for (size_t i = 0; complete && i < list->count; i++)
        complete = json_push(rows, make_row(&list->rows[i]));
    return json_built(rows, complete);
}

/* Takes over `rows`. */
static void reply_csv(struct call *call, json_t *rows) {
    json_t *model = make_row(&(struct usage){0});
    struct buffer text = {0};
    if (!rows || !csv_write(&text, model, rows, NULL))
        text.failed = true;
    json_decref(model);
    json_decref(rows);
    call_reply_csv(call, "usage", &text);
}

void api_usage_get(struct call *call) {
    struct usage_list list;
    if (!call_choose_format(call) ||
        !usage_read(call->api->store, identity_scope(&call->who), &list, &call->problem)) {
        call_fail(call);
        return;
    }
    json_t *rows = make_rows(&list);
    free(list.rows);
    if (call->format == CALL_CSV)
        reply_csv(call, rows);
    else
        call_reply_json(call, 200, rows);
}
