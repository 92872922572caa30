/* The ways in which a handler answers, with the tags that let clients skip what they have.
 * On the loop's thread. */
#include "api/call.h"

#include <inttypes.h>
#include <sodium.h>
#include <stdio.h>
#include <string.h>

#include "base/json.h"
#include "http/negotiate.h"

#define JSON_TYPE "application/json"

enum { DEFAULT_PAGE = 50 };

static bool is_read(const struct call *call) {
    const char *method = http_method(call->request);
    return !strcmp(method, "GET") || !strcmp(method, "HEAD");
}

static void make_etag(struct call *call, const void *data, size_t size) {
    static const unsigned char key[crypto_shorthash_KEYBYTES];
    uint64_t hash;
    crypto_shorthash((unsigned char *)&hash, data, size, key);
    snprintf(call->etag, sizeof call->etag, "\"%016" PRIx64 "\"", hash);
}

static bool reply_if_unchanged(struct call *call) {
    if (!negotiate_has_etag(http_header(call->request, "If-None-Match"), call->etag))
        return false;
    http_set_header(call->request, "ETag", call->etag);
    http_reply_static(call->request, 304, NULL, NULL, 0);
    return true;
}

bool call_choose_format(struct call *call) {
    int csv = negotiate_prefers(http_header(call->request, "Accept"), "text/csv", JSON_TYPE);
    if (!query_choice(&call->query, "format", "json, csv", &csv, &call->problem))
        return false;
    call->csv = csv;
    http_set_header(call->request, "Vary", "Accept");
    return true;
}

bool call_unchanged(struct call *call, uint64_t version) {
    /* A restart may bring a new release or a restored backup, with other bytes for a version. */
    const uint64_t parts[] = {version, (uint64_t)call->api->started_at, call->csv};
    make_etag(call, parts, sizeof parts);
    return reply_if_unchanged(call);
}

void call_reply_body(struct call *call, const char *type, struct buffer *body) {
    if (is_read(call) && !body->failed) {
        if (!call->etag[0]) {
            make_etag(call, buffer_text(body), body->size);
            if (reply_if_unchanged(call)) {
                buffer_free(body);
                return;
            }
        }
        http_set_header(call->request, "ETag", call->etag);
    }
    http_reply(call->request, 200, type, body);
}

void call_reply_json_text(struct call *call, int status, struct buffer *text) {
    buffer_append_char(text, '\n');
    if (status == 200)
        call_reply_body(call, JSON_TYPE, text);
    else
        http_reply(call->request, status, JSON_TYPE, text);
}

void call_reply_json(struct call *call, int status, json_t *document) {
    struct buffer text = {0};
    json_write(&text, document, JSON_LAYOUT_COMPACT);
    json_decref(document);
    call_reply_json_text(call, status, &text);
}

void call_set_location(struct call *call, const char *collection, const char *id) {
    char location[64 + CALL_ID_SIZE];
    snprintf(location, sizeof location, "%s/%s", collection, id);
    http_set_header(call->request, "Location", location);
}

void call_reply_created(struct call *call, const char *collection, const char *id,
                        json_t *document) {
    if (document)
        call_set_location(call, collection, id);
    call_reply_json(call, 201, document);
}

void call_reply_csv(struct call *call, const char *name, struct buffer *body) {
    char disposition[64 + CALL_ID_SIZE];
    snprintf(disposition, sizeof disposition, "inline; filename=\"%s-%s.csv\"", call->id, name);
    http_set_header(call->request, "Content-Disposition", disposition);
    call_reply_body(call, "text/csv; charset=utf-8", body);
}

void call_reply_empty(struct call *call) {
    http_reply_static(call->request, 204, NULL, NULL, 0);
}

void call_fail(struct call *call) {
    if (call->problem.status == 401)
        http_set_header(call->request, "WWW-Authenticate", "Bearer realm=\"percwalk\"");
    http_reply_problem(call->request, &call->problem);
}

bool call_page_size(struct call *call, size_t *size) {
    uint64_t limit = DEFAULT_PAGE;
    if (!query_count(&call->query, "limit", 1, UINT64_MAX, &limit, &call->problem))
        return false;
    *size = limit < CALL_MAX_PAGE ? (size_t)limit : CALL_MAX_PAGE;
    return true;
}
