/* What every request goes through: its route, who asks, the query's names, and the body.
 *
 * All but the last is decided from the headers, so nothing is read or stored for a caller who
 * will be refused.
 */
#include <stdlib.h>
#include <string.h>

#include "access/origin.h"
#include "api/routes.h"
#include "spec/spec.h"
#include "web/assets.h"

/* ---- Headers for browsers ------------------------------------------------------------------- */

/* Whether the request's page may read the reply. */
static bool add_cors_headers(const struct api *api, struct http_request *request) {
    const char *origin = http_header(request, "Origin");
    if (api->options.cors_origins)
        http_set_header(request, "Vary", "Origin");
    if (!origin || !*origin || !origin_listed(api->options.cors_origins, origin))
        return false;
    http_set_header(request, "Access-Control-Allow-Origin", origin);
    http_set_header(request, "Access-Control-Expose-Headers",
                    "ETag, Link, Location, Retry-After, Idempotent-Replayed");
    return true;
}

/* A browser sends no token with this question, so it needs none. */
static void reply_options(struct call *call, const char *allowed, bool cors) {
    http_set_header(call->request, "Allow", allowed);
    if (cors) {
        http_set_header(call->request, "Access-Control-Allow-Methods", allowed);
        http_set_header(call->request, "Access-Control-Allow-Headers",
                        "Authorization, Content-Type, Idempotency-Key, If-None-Match");
        http_set_header(call->request, "Access-Control-Max-Age", "600");
    }
    call_reply_empty(call);
}

/* ---- The body ------------------------------------------------------------------------------- */

static bool keep_piece(void *context, const void *data, size_t size, struct problem *problem) {
    struct call *call = context;
    return buffer_append(&call->body, data, size) || problem_no_memory(problem);
}

static void handle_whole(void *context) {
    struct call *call = context;
    call->route->handle(call);
}

static void drop_body(void *context) {
    struct call *call = context;
    buffer_free(&call->body);
}

static const struct http_sink IN_MEMORY = {keep_piece, handle_whole, drop_body};

/* ---- The route ------------------------------------------------------------------------------ */

static bool take_route(struct call *call, const struct route_match *match) {
    if (!match->allowed[0])
        return problem_set(&call->problem, 404, NULL,
                           "there is nothing at %.200s; /openapi.yaml lists the routes",
                           call->query.path);
    if (!match->route) {
        http_set_header(call->request, "Allow", match->allowed);
        return problem_set(&call->problem, 405, NULL, "%.200s takes %s, not %.20s",
                           call->query.path, match->allowed, http_method(call->request));
    }
    call->route = match->route;
    memcpy(call->id, match->id, sizeof call->id);
    return true;
}

static bool admit(struct call *call) {
    const struct credentials credentials = {
        .authorization = http_header(call->request, "Authorization"),
        .host = http_header(call->request, "Host"),
        .origin = http_header(call->request, "Origin"),
        .fetch_site = http_header(call->request, "Sec-Fetch-Site"),
        .fetch_mode = http_header(call->request, "Sec-Fetch-Mode"),
    };
    const struct route *route = call->route;
    return access_identify(&call->api->access, &credentials, &call->who, &call->problem) &&
           access_require(&call->who, route->role, &call->problem) &&
           (!route->parameters ||
            query_check_names(&call->query, route->parameters, &call->problem));
}

static void route_call(struct call *call, bool cors) {
    const char *method = http_method(call->request);
    struct route_match match = routes_find(method, call->query.path);
    if (match.allowed[0] && !strcmp(method, "OPTIONS"))
        reply_options(call, match.allowed, cors);
    else if (!take_route(call, &match) || !admit(call))
        call_fail(call);
    else if (routes_streams(call->route))
        call->route->handle(call);
    else
        http_receive(call->request, SPEC_MAX_BYTES, &IN_MEMORY, call);
}

static void release_call(void *context) {
    drop_body(context);
    free(context);
}

void dispatch_request(struct http_request *request, void *context) {
    struct api *api = context;
    http_set_header(request, "Cache-Control", "no-cache");
    http_set_header(request, "Content-Security-Policy", ASSETS_CONTENT_SECURITY_POLICY);
    bool cors = add_cors_headers(api, request);

    struct call *call = calloc(1, sizeof *call);
    if (!call) {
        struct problem problem;
        problem_no_memory(&problem);
        http_reply_problem(request, &problem);
        return;
    }
    call->api = api;
    call->request = request;
    http_on_release(request, release_call, call);
    if (query_parse(&call->query, http_target(request), &call->problem))
        route_call(call, cors);
    else
        call_fail(call);
}
