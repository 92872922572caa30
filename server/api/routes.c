/* Every route, and who may call it. A test keeps openapi.yaml in step with this table. */
#include "api/routes.h"

#include <stdio.h>
#include <string.h>

#include "api/handlers.h"

#define ID_CHARACTERS "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789-_"

static const struct route ROUTES[] = {
    {"GET", "/v1/jobs", ROLE_VIEWER, api_jobs_list,
     "state, owner, name, search, ended_before, study, limit, after, format"},
    {"POST", "/v1/jobs", ROLE_USER, api_estimates_screen_job, ""},
    {"POST", "/v1/jobs/bulk", ROLE_USER, api_jobs_bulk, ""},
    {"GET", "/v1/jobs/{id}", ROLE_VIEWER, api_jobs_get, "wait, format"},
    {"PATCH", "/v1/jobs/{id}", ROLE_USER, api_jobs_rename, ""},
    {"DELETE", "/v1/jobs/{id}", ROLE_USER, api_jobs_delete, ""},
    {"GET", "/v1/jobs/{id}/series", ROLE_VIEWER, api_rows_series, "after, wait, format"},
    {"GET", "/v1/jobs/{id}/times", ROLE_VIEWER, api_rows_times, "wait, format"},
    {"GET", "/v1/jobs/{id}/sizes", ROLE_VIEWER, api_rows_sizes, "wait, format"},
    {"GET", "/v1/jobs/{id}/field", ROLE_VIEWER, api_field_get, "axis, quantity, format"},
    {"GET", "/v1/jobs/{id}/field/slice", ROLE_VIEWER, api_field_slice,
     "axis, quantity, component, across, index, size"},
    {"GET", "/v1/jobs/{id}/walk", ROLE_VIEWER, api_walk_get, "set, cluster, sites"},
    {"POST", "/v1/jobs/{id}/cancel", ROLE_USER, api_jobs_cancel, ""},
    {"POST", "/v1/jobs/{id}/pause", ROLE_USER, api_jobs_pause, ""},
    {"POST", "/v1/jobs/{id}/resume", ROLE_USER, api_jobs_resume, ""},
    {"POST", "/v1/jobs/{id}/extend", ROLE_USER, api_estimates_screen_extension, ""},

    {"GET", "/v1/studies", ROLE_VIEWER, api_studies_list,
     "state, owner, name, search, ended_before, limit, after, format"},
    {"POST", "/v1/studies", ROLE_USER, api_estimates_screen_study, ""},
    {"POST", "/v1/studies/bulk", ROLE_USER, api_studies_bulk, ""},
    {"GET", "/v1/studies/{id}", ROLE_VIEWER, api_studies_get, "wait, format"},
    {"PATCH", "/v1/studies/{id}", ROLE_USER, api_studies_rename, ""},
    {"DELETE", "/v1/studies/{id}", ROLE_USER, api_studies_delete, ""},
    {"GET", "/v1/studies/{id}/table", ROLE_VIEWER, api_studies_table, "wait, format"},
    {"POST", "/v1/studies/{id}/cancel", ROLE_USER, api_studies_cancel, ""},
    {"POST", "/v1/studies/{id}/pause", ROLE_USER, api_studies_pause, ""},
    {"POST", "/v1/studies/{id}/resume", ROLE_USER, api_studies_resume, ""},

    {"POST", "/v1/estimates", ROLE_USER, api_estimates_post, ""},

    {"GET", "/v1/media", ROLE_VIEWER, api_media_list, "limit, after, format"},
    {"POST", "/v1/media", ROLE_USER, api_media_upload, "name, dataset, shape, type"},
    {"GET", "/v1/media/{id}", ROLE_VIEWER, api_media_get, ""},
    {"DELETE", "/v1/media/{id}", ROLE_USER, api_media_delete, ""},
    {"GET", "/v1/media/{id}/slice", ROLE_VIEWER, api_media_slice, "axis, index, size"},

    {"GET", "/v1/usage", ROLE_VIEWER, api_usage_get, "format"},
    {"GET", "/v1/server", ROLE_NONE, api_site_server, ""},
    {"GET", "/healthz", ROLE_NONE, api_site_health, NULL},
    {"GET", "/metrics", ROLE_VIEWER, api_metrics_get, NULL},
    {"GET", "/openapi.yaml", ROLE_NONE, api_site_openapi, NULL},
    {"GET", "/", ROLE_NONE, api_site_asset, NULL},
    {"GET", "/assets/*", ROLE_NONE, api_site_asset, NULL},
};

/* One final slash is forgiven. */
static bool matches(const char *pattern, const char *path, char id[CALL_ID_SIZE]) {
    while (*pattern) {
        if (*pattern == '*')
            return true;
        if (*pattern != '{') {
            if (*pattern++ != *path++)
                return false;
            continue;
        }
        size_t length = strspn(path, ID_CHARACTERS);
        if (length == 0 || length >= CALL_ID_SIZE)
            return false;
        memcpy(id, path, length);
        id[length] = '\0';
        path += length;
        pattern += strlen("{id}");
    }
    return !*path || !strcmp(path, "/");
}

struct route_match routes_find(const char *method, const char *path) {
    struct route_match match = {0};
    if (!strcmp(method, "HEAD"))
        method = "GET";

    const char *pattern = NULL; /* the first that fits, so that "bulk" is not an id as well */
    size_t length = 0;
    for (const struct route *route = ROUTES; route < ROUTES + sizeof ROUTES / sizeof *ROUTES;
         route++) {
        if (pattern ? strcmp(route->pattern, pattern) != 0
                    : !matches(route->pattern, path, match.id))
            continue;
        pattern = route->pattern;
        if (!strcmp(route->method, method))
            match.route = route;
        length += (size_t)snprintf(match.allowed + length, sizeof match.allowed - length, "%s, ",
                                   strcmp(route->method, "GET") != 0 ? route->method : "GET, HEAD");
    }
    if (length > 0)
        snprintf(match.allowed + length, sizeof match.allowed - length, "OPTIONS");
    return match;
}

bool routes_streams(const struct route *route) {
    return route->handle == api_media_upload;
}
