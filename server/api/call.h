/* What a route's handler gets, and its ways to answer.
 *
 * By the time a handler runs, the caller's role and the names of the query parameters have been
 * checked against the route table. Before it returns, the handler must reply, or hand the call to
 * http_receive, http_defer or call_offload. A call is gone once it has been replied to.
 * Handlers run on the loop's thread.
 */
#ifndef PERCWALK_API_CALL_H
#define PERCWALK_API_CALL_H

#include <jansson.h>
#include <stdatomic.h>
#include <uv.h>

#include "access/access.h"
#include "api/api.h"
#include "api/cache.h"
#include "api/query.h"
#include "base/buffer.h"
#include "base/problem.h"
#include "http/file_reply.h"

#define CALL_MAX_PAGE 1000
#define CALL_ID_SIZE 129

struct api {
    uv_loop_t *loop;
    struct api_options options;
    struct store *store;
    struct jobs *jobs;
    struct access access;
    struct http_server *http;
    struct polls *polls;
    struct cache cache;
    uv_work_t first_work;
    unsigned offloads;  /* under way */
    unsigned replays;   /* of walks, among those */
    unsigned estimates; /* the same */
    int64_t started_at; /* milliseconds since 1970 */
};

enum call_format { CALL_JSON, CALL_CSV, CALL_TEXT };

struct call {
    struct api *api;
    struct http_request *request;
    const struct route *route;
    struct identity who;
    char id[CALL_ID_SIZE]; /* the path's {id}: letters, digits, '-' and '_' only */
    struct query query;
    struct buffer body;      /* whole, unless the route streams it */
    struct problem problem;  /* for the handler's use; see call_fail */
    enum call_format format; /* set by call_choose_format */
    uint64_t etag;           /* set by call_reply_known, and then not 0 */
};

/* Takes over `document`; NULL stands for no memory. A 200 to a GET gets an ETag, and becomes a
 * 304 if the client has that already. */
void call_reply_json(struct call *call, int status, json_t *document);

/* The same for a document that is text already. Takes over `text`. */
void call_reply_json_text(struct call *call, int status, struct buffer *text);

/* The same if the text was `made`; otherwise frees it and fails the call. */
void call_reply_or_fail(struct call *call, bool made, int status, struct buffer *text);

/* The same for a GET of CSV, to be saved as ID-`table`.csv, or with no id as `table`.csv.
 * `table` must be static. */
void call_reply_csv(struct call *call, const char *table, struct buffer *body);

/* The same for a GET of text for a person. */
void call_reply_text(struct call *call, struct buffer *body);

/* The same for bytes that are built into the executable. */
void call_reply_built_in(struct call *call, const char *type, const void *data, size_t size);

/* The same for a file, after call_reply_known. */
void call_reply_file(struct call *call, const char *type, struct http_file file);

/* Saves making a GET's reply again. If the client has this version of it, or the cache has, it
 * replies and returns true. Otherwise the reply to come will be tagged and kept as this version. */
bool call_reply_known(struct call *call, uint64_t version);

/* A 204. */
void call_reply_empty(struct call *call);

/* Replies with call->problem. */
void call_fail(struct call *call);

/* Sets call->problem to the 503 for deferred work that was cut short. */
void call_explain_interruption(struct call *call, enum http_interruption why);

/* Gives the reply to come the Location `collection`/`id`. */
void call_set_location(struct call *call, const char *collection, const char *id);

/* Sets call->format by the parameter `format` or, failing that, by the Accept header. The first
 * allows JSON and CSV, and the second text as well. */
bool call_choose_format(struct call *call);
bool call_choose_any_format(struct call *call);

/* Reads `limit` for a page of a list: 50 by default, and CALL_MAX_PAGE if more is asked for. */
bool call_page_size(struct call *call, size_t *size);

/* Work too slow for the loop's thread. `done` is always called, exactly once, and last. */
struct offload {
    /* On one of libuv's pool threads: it must not touch the call or the store. `stop` turns true
     * when nobody waits for the outcome any more; then it should return within a second. */
    void (*work)(void *context, const atomic_bool *stop);
    /* On the loop's thread: reply and clean up. If `call` is NULL it has had an error reply
     * already, and `work` may have been stopped or never started. */
    void (*done)(void *context, struct call *call);
};

/* `offload` must outlive the work. After `seconds` the client gets a 503, and if too much is under
 * way already, a 429. */
void call_offload(struct call *call, double seconds, const struct offload *offload, void *context);

#endif
