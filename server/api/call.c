/* The ways in which a handler answers, with the tags that let clients skip what they have and the
 * server what it has made before. On the loop's thread. */
#include "api/call.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

#include "base/json.h"
#include "http/digest.h"
#include "http/negotiate.h"

#define JSON_TYPE "application/json"
#define CSV_TYPE "text/csv"

enum { DEFAULT_PAGE = 50 };

/* ---- Tags ----------------------------------------------------------------------------------- */

static uint64_t hash_target(const struct call *call) {
    const char *target = http_target(call->request);
    return digest_of(target, strlen(target));
}

struct etag {
    char text[20];
};

static struct etag format_etag(uint64_t value) {
    struct etag etag;
    snprintf(etag.text, sizeof etag.text, "\"%016" PRIx64 "\"", value);
    return etag;
}

static bool client_has(const struct call *call, uint64_t etag) {
    return negotiate_has_etag(http_header(call->request, "If-None-Match"), format_etag(etag).text);
}

static void set_etag(struct call *call, uint64_t etag) {
    http_set_header(call->request, "ETag", format_etag(etag).text);
}

static void reply_not_modified(struct call *call, uint64_t etag) {
    set_etag(call, etag);
    http_reply_static(call->request, 304, NULL, NULL, 0);
}

/* A restart may bring a new release or a restored backup, with other bytes for a version. */
static uint64_t tag_version(const struct call *call, uint64_t version) {
    const uint64_t parts[] = {version, (uint64_t)call->api->started_at, call->format};
    return digest_of(parts, sizeof parts) | 1;
}

/* ---- Replies to reads ----------------------------------------------------------------------- */

/* `table` is as in struct cached_reply. */
static void send_tagged(struct call *call, uint64_t etag, const char *table, struct buffer *body) {
    if (!body->failed)
        set_etag(call, etag);
    if (table) {
        char disposition[64 + CALL_ID_SIZE];
        snprintf(disposition, sizeof disposition, "inline; filename=\"%s%s%s.csv\"", call->id,
                 call->id[0] ? "-" : "", table);
        http_set_header(call->request, "Content-Disposition", disposition);
    }
    static const char *const TYPES[] = {[CALL_JSON] = JSON_TYPE,
                                        [CALL_CSV] = CSV_TYPE "; charset=utf-8",
                                        [CALL_TEXT] = "text/plain; charset=utf-8"};
    http_reply(call->request, 200, TYPES[call->format], body);
}

static void reply_to_read(struct call *call, const char *table, struct buffer *body) {
    uint64_t etag = call->etag ? call->etag : digest_of(buffer_text(body), body->size);
    if (!body->failed && client_has(call, etag)) {
        buffer_free(body);
        reply_not_modified(call, etag);
        return;
    }
    if (!body->failed && call->etag)
        cache_keep(&call->api->cache,
                   &(struct cached_reply){hash_target(call), etag, table, *body});
    send_tagged(call, etag, table, body);
}

bool call_reply_known(struct call *call, uint64_t version) {
    call->etag = tag_version(call, version);
    if (client_has(call, call->etag)) {
        reply_not_modified(call, call->etag);
        return true;
    }
    const struct cached_reply *known = cache_find(&call->api->cache, hash_target(call), call->etag);
    if (!known)
        return false;
    struct buffer body = {0};
    buffer_append(&body, known->body.data, known->body.size);
    send_tagged(call, call->etag, known->table, &body);
    return true;
}

void call_reply_csv(struct call *call, const char *table, struct buffer *body) {
    reply_to_read(call, table, body);
}

void call_reply_text(struct call *call, struct buffer *body) {
    reply_to_read(call, NULL, body);
}

void call_reply_file(struct call *call, const char *type, struct http_file file) {
    if (!file.head.failed)
        set_etag(call, call->etag);
    http_reply_file(call->request, type, file);
}

void call_reply_built_in(struct call *call, const char *type, const void *data, size_t size) {
    uint64_t etag = tag_version(call, size);
    if (client_has(call, etag)) {
        reply_not_modified(call, etag);
        return;
    }
    set_etag(call, etag);
    http_reply_static(call->request, 200, type, data, size);
}

/* ---- Replies to any method ------------------------------------------------------------------ */

void call_reply_json_text(struct call *call, int status, struct buffer *text) {
    const char *method = http_method(call->request);
    buffer_append_char(text, '\n');
    if (status == 200 && (!strcmp(method, "GET") || !strcmp(method, "HEAD")))
        reply_to_read(call, NULL, text);
    else
        http_reply(call->request, status, JSON_TYPE, text);
}

void call_reply_json(struct call *call, int status, json_t *document) {
    struct buffer text = {0};
    json_write(&text, document, JSON_LAYOUT_COMPACT);
    json_decref(document);
    call_reply_json_text(call, status, &text);
}

void call_reply_or_fail(struct call *call, bool made, int status, struct buffer *text) {
    if (made) {
        call_reply_json_text(call, status, text);
        return;
    }
    buffer_free(text);
    call_fail(call);
}

void call_set_location(struct call *call, const char *collection, const char *id) {
    char location[64 + CALL_ID_SIZE];
    snprintf(location, sizeof location, "%s/%s", collection, id);
    http_set_header(call->request, "Location", location);
}

void call_reply_empty(struct call *call) {
    http_reply_static(call->request, 204, NULL, NULL, 0);
}

void call_fail(struct call *call) {
    if (call->problem.status == 401)
        http_set_header(call->request, "WWW-Authenticate", "Bearer realm=\"percwalk\"");
    http_reply_problem(call->request, &call->problem);
}

/* ---- Parameters that several routes take ---------------------------------------------------- */

/* `formats` is in the order of enum call_format. */
static bool choose_format(struct call *call, const char *formats) {
    const char *accept = http_header(call->request, "Accept");
    int format = negotiate_prefers(accept, CSV_TYPE, JSON_TYPE) ? CALL_CSV : CALL_JSON;
    if (!query_choice(&call->query, "format", formats, &format, &call->problem))
        return false;
    call->format = (enum call_format)format;
    http_set_header(call->request, "Vary", "Accept");
    return true;
}

bool call_choose_format(struct call *call) {
    return choose_format(call, "json, csv");
}

bool call_choose_any_format(struct call *call) {
    return choose_format(call, "json, csv, text");
}

bool call_page_size(struct call *call, size_t *size) {
    uint64_t limit = DEFAULT_PAGE;
    if (!query_count(&call->query, "limit", 1, UINT64_MAX, &limit, &call->problem))
        return false;
    *size = limit < CALL_MAX_PAGE ? (size_t)limit : CALL_MAX_PAGE;
    return true;
}
