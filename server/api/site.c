/* The routes that need no token: the dashboard's files, the API's description, health, and what a
 * client should know of the server and of itself. On the loop's thread. */
#include "api/handlers.h"
#include "api/polls.h"
#include "base/clock.h"
#include "base/json.h"
#include "jobs/jobs.h"
#include "spec/study.h"
#include "web/assets.h"

extern const unsigned char openapi_yaml[];
extern const size_t openapi_yaml_size;

void api_site_asset(struct call *call) {
    struct asset asset;
    if (assets_find(call->query.path, &asset)) {
        http_set_header(call->request, "Referrer-Policy", "no-referrer");
        call_reply_built_in(call, asset.content_type, asset.data, asset.size);
        return;
    }
    problem_set(&call->problem, 404, NULL, "the dashboard has no file %.200s", call->query.path);
    call_fail(call);
}

void api_site_openapi(struct call *call) {
    call_reply_built_in(call, "application/yaml", openapi_yaml, openapi_yaml_size);
}

/* A full disk or damage is still a 200: reads work, and a restart, which is what a failed health
 * check brings, would not help. */
void api_site_health(struct call *call) {
    const struct api *api = call->api;
    const struct problem *damage = store_damage(api->store);
    const char *status = damage ? "damaged" : store_is_full(api->store) ? "disk_full" : "ok";
    call_reply_json(call, 200,
                    json_pack("{s:s, s:s, s:s, s:s*}", "status", status, "version", pw_version(),
                              "started_at", clock_format(api->started_at).text, "detail",
                              damage ? damage->detail : NULL));
}

static json_t *describe_identity(const struct identity *who) {
    json_t *object = json_object();
    return json_built(object,
                      json_put(object, "name", json_from_text(who->name[0] ? who->name : NULL)) &&
                          json_put(object, "role", json_from_text(role_name(who->role))) &&
                          json_put(object, "signed_in", json_boolean(who->signed_in)));
}

static json_t *describe_limits(const struct api *api) {
    const struct {
        const char *name;
        double value;
    } limits[] = {
        {"body_bytes", SPEC_MAX_BYTES},
        {"upload_bytes", (double)api->options.max_upload},
        {"connections", http_server_counts(api->http).connection_limit},
        {"waiting_polls", api->options.max_waiting},
        {"wait_seconds", POLLS_MAX_SECONDS},
        {"client_timeout_seconds", api->options.client_timeout},
        {"page_size", CALL_MAX_PAGE},
        {"sets", PW_MAX_SETS},
        {"clusters", PW_MAX_CLUSTERS},
        {"walk_time", PW_MAX_WALK_TIME},
        {"study_jobs", STUDY_MAX_JOBS},
        {"cpu_hours", jobs_machine(api->jobs).max_cpu_seconds / 3600},
    };
    json_t *object = json_object();
    bool built = true;
    for (size_t i = 0; built && i < sizeof limits / sizeof *limits; i++)
        built = json_put(object, limits[i].name, json_from_double(limits[i].value));
    return json_built(object, built);
}

/* The terms of the rule by which an image is refused as too large to solve. The image itself takes
 * a byte a voxel. */
static json_t *describe_solving(size_t budget) {
    const pw_medium_layout voxel = {1, {1}, {1}, PW_MIRROR, 1, {1}};
    size_t image = pw_medium_memory_for(&voxel, &(pw_medium_use){.method = PW_SOLVE});
    size_t base = pw_image_solve_memory(0, 0);
    size_t per_voxel = pw_image_solve_memory(1, 0) - base + 1;
    return json_pack("{sIsIsIsI}", "memory_bytes", (json_int_t)budget, "base_bytes",
                     (json_int_t)base + (json_int_t)image, "bytes_per_voxel", (json_int_t)per_voxel,
                     "bytes_per_conducting_voxel",
                     (json_int_t)(pw_image_solve_memory(0, 1) - base));
}

static json_t *describe_server(const struct call *call, bool open) {
    const struct api *api = call->api;
    struct jobs_metrics metrics = jobs_metrics(api->jobs);
    json_t *object = json_object();
    return json_built(
        object, json_put(object, "version", json_from_text(pw_version())) &&
                    json_put(object, "stream", json_integer(pw_stream())) &&
                    json_put(object, "started_at", json_from_time(api->started_at)) &&
                    json_put(object, "identity", describe_identity(&call->who)) &&
                    json_put(object, "access",
                             json_pack("{s:b, s:b}", "open", open, "anonymous_read",
                                       api->options.anonymous_read)) &&
                    json_put(object, "executors",
                             json_pack("[s, s*]", "local", api->options.slurm ? "slurm" : NULL)) &&
                    json_put(object, "threads", json_integer(metrics.threads)) &&
                    json_put(object, "solving", describe_solving(metrics.memory_budget)) &&
                    json_put(object, "limits", describe_limits(api)));
}

void api_site_server(struct call *call) {
    bool open;
    if (access_is_open(&call->api->access, &open, &call->problem))
        call_reply_json(call, 200, describe_server(call, open));
    else
        call_fail(call);
}
