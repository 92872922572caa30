/* Puts the API together, and takes it apart; see api.h. */
#include "api/api.h"

#include <stdlib.h>
#include <unistd.h>

#include "api/polls.h"
#include "api/routes.h"
#include "base/clock.h"
#include "base/log.h"
#include "formats/image.h"

enum { SLOWEST_BYTES_A_SECOND = 4096 };

struct api_options api_options_default(void) {
    return (struct api_options){
        .listen = "127.0.0.1:8080",
        .max_connections = 1024,
        .max_waiting = 512,
        .client_timeout = 30,
        .max_upload = IMAGE_MAX_BYTES,
    };
}

static void do_nothing(uv_work_t *work) {
    (void)work;
}

/* libuv starts its pool on first use and aborts if it cannot. Better now than on some request,
 * months on, when memory is short. */
static void start_pool(struct api *api) {
    uv_queue_work(api->loop, &api->first_work, do_nothing, NULL);
}

static bool serve(struct api *api, const struct listener *listener, struct problem *problem) {
    const struct api_options *options = &api->options;
    api->access = (struct access){.store = api->store,
                                  .loopback = listener->loopback,
                                  .no_auth = options->no_auth,
                                  .anonymous_read = options->anonymous_read,
                                  .cors_origins = options->cors_origins,
                                  .hosts = options->hosts};
    if (!access_prepare(&api->access, problem)) {
        close(listener->socket);
        return false;
    }
    const struct http_limits limits = {options->max_connections, options->client_timeout,
                                       SLOWEST_BYTES_A_SECOND};
    api->http = http_server_start(api->loop, listener, &limits, dispatch_request, api, problem);
    return api->http != NULL;
}

struct api *api_start(uv_loop_t *loop, const struct api_options *options, struct store *store,
                      struct jobs *jobs, struct problem *problem) {
    struct api *api = malloc(sizeof *api);
    if (!api) {
        problem_no_memory(problem);
        return NULL;
    }
    *api = (struct api){.loop = loop,
                        .options = *options,
                        .store = store,
                        .jobs = jobs,
                        .started_at = clock_now_ms()};
    api->polls = polls_open(loop, jobs, options->max_waiting);
    if (!api->polls) {
        problem_no_memory(problem);
        goto free_api;
    }
    struct listener listener;
    if (!listener_open(options->listen, &listener, problem) || !serve(api, &listener, problem))
        goto close_polls;

    start_pool(api);
    log_info("listening on %s", listener.url);
    return api;

close_polls:
    polls_close(api->polls);
free_api:
    free(api);
    return NULL;
}

void api_stop(struct api *api) {
    http_server_stop(api->http);
    polls_close(api->polls);
}

void api_free(struct api *api) {
    cache_clear(&api->cache);
    free(api);
}
