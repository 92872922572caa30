/* /metrics, in Prometheus's text format. The series by owner are those that the caller would get
 * from /v1/usage. On the loop's thread. */
#include <inttypes.h>
#include <stdlib.h>

#include "api/handlers.h"
#include "api/polls.h"
#include "base/number.h"
#include "jobs/jobs.h"
#include "store/usage.h"

struct metric {
    const char *name, *type, *help;
    double value;
};

static void write_heading(struct buffer *out, const char *name, const char *type,
                          const char *help) {
    buffer_printf(out, "# HELP %s %s\n# TYPE %s %s\n", name, help, name, type);
}

static void write_labelled(struct buffer *out, const struct jobs_metrics *jobs,
                           const struct http_counts *http) {
    write_heading(out, "percwalk_build_info", "gauge", "The release, its stream and its CPU path.");
    buffer_printf(out, "percwalk_build_info{version=\"%s\",stream=\"%d\",cpu=\"%s\"} 1\n",
                  pw_version(), pw_stream(), pw_cpu_name(PW_CPU_BEST));

    write_heading(out, "percwalk_jobs", "gauge", "Stored jobs, by state.");
    for (enum job_state state = 0; state < JOB_STATE_COUNT; state++)
        buffer_printf(out, "percwalk_jobs{state=\"%s\"} %llu\n", job_state_name(state),
                      (unsigned long long)jobs->stored[state]);

    write_heading(out, "percwalk_http_replies_total", "counter", "Replies, by class of status.");
    for (int digit = 2; digit <= 5; digit++)
        buffer_printf(out, "percwalk_http_replies_total{class=\"%dxx\"} %llu\n", digit,
                      (unsigned long long)http->replies[digit]);
}

static void write_plain(struct buffer *out, const struct api *api, const struct jobs_metrics *jobs,
                        const struct http_counts *http) {
    size_t resident = 0;
    uv_resident_set_memory(&resident);
    const struct metric metrics[] = {
        {"percwalk_jobs_submitted_total", "counter", "Jobs accepted.", (double)jobs->submitted},
        {"percwalk_clusters_total", "counter", "Clusters walked, added up and stored.",
         (double)jobs->clusters},
        {"percwalk_walk_cpu_seconds_total", "counter", "CPU time of walks, here or under Slurm.",
         jobs->cpu_seconds},
        {"percwalk_threads", "gauge", "Threads for walks.", jobs->threads},
        {"percwalk_threads_busy", "gauge", "Threads that are walking.", jobs->busy_threads},
        {"percwalk_walk_memory_bytes", "gauge", "Memory that walkers and images hold.",
         (double)jobs->memory},
        {"percwalk_walk_memory_budget_bytes", "gauge", "Memory that walkers and images may hold.",
         (double)jobs->memory_budget},
        {"percwalk_store_failed_writes_total", "counter", "Writes to the store that failed.",
         (double)jobs->failed_writes},
        {"percwalk_disk_full", "gauge", "1 while the last write found the disk full.",
         jobs->disk_full},
        {"percwalk_store_damaged", "gauge", "1 once damage has been found in the database.",
         store_damage(api->store) != NULL},
        {"percwalk_http_connections", "gauge", "Open connections.", http->connections},
        {"percwalk_http_connections_limit", "gauge", "Connections allowed.",
         http->connection_limit},
        {"percwalk_http_connections_dropped_total", "counter",
         "Connections closed for being idle or slow.", (double)http->dropped},
        {"percwalk_http_polls_waiting", "gauge", "Long polls that are waiting.",
         polls_waiting(api->polls)},
        {"process_resident_memory_bytes", "gauge", "Resident memory.", (double)resident},
        {"process_start_time_seconds", "gauge", "When the daemon started, since 1970.",
         (double)api->started_at / 1000},
    };
    for (size_t i = 0; i < sizeof metrics / sizeof *metrics; i++) {
        write_heading(out, metrics[i].name, metrics[i].type, metrics[i].help);
        buffer_printf(out, "%s %s\n", metrics[i].name, number_format(metrics[i].value).text);
    }
}

/* Leaves the list of labels open. */
static void write_owner(struct buffer *out, const char *name, const struct usage *usage) {
    buffer_printf(out, "%s{owner=\"", name);
    for (const char *c = usage->owner; *c; c++) {
        if (*c == '"' || *c == '\\' || *c == '\n')
            buffer_append_char(out, '\\');
        buffer_append(out, *c == '\n' ? "n" : c, 1);
    }
    buffer_append_char(out, '"');
}

static void write_disk(struct buffer *out, const char *name, const struct usage *usage,
                       const char *kind, int64_t bytes) {
    write_owner(out, name, usage);
    buffer_printf(out, ",kind=\"%s\"} %" PRId64 "\n", kind, bytes);
}

static void write_usage(struct buffer *out, const struct usage_list *list) {
    const char *name = "percwalk_owner_jobs";
    write_heading(out, name, "gauge", "Stored jobs, by owner.");
    for (size_t i = 0; i < list->count; i++) {
        write_owner(out, name, &list->rows[i]);
        buffer_printf(out, "} %" PRId64 "\n", list->rows[i].jobs);
    }

    name = "percwalk_owner_cpu_seconds_total";
    write_heading(out, name, "counter", "CPU time by owner, that of deleted jobs included.");
    for (size_t i = 0; i < list->count; i++) {
        write_owner(out, name, &list->rows[i]);
        buffer_printf(out, "} %s\n", number_format(list->rows[i].cpu_seconds).text);
    }

    name = "percwalk_owner_disk_bytes";
    write_heading(out, name, "gauge", "Disk by owner. The database's share is an estimate.");
    for (size_t i = 0; i < list->count; i++) {
        const struct usage *usage = &list->rows[i];
        write_disk(out, name, usage, "database", usage->database_bytes);
        write_disk(out, name, usage, "media", usage->media_bytes);
        write_disk(out, name, usage, "field", usage->field_bytes);
    }
}

void api_metrics_get(struct call *call) {
    struct usage_list usage;
    if (!usage_read(call->api->store, identity_scope(&call->who), &usage, &call->problem)) {
        call_fail(call);
        return;
    }
    const struct jobs_metrics jobs = jobs_metrics(call->api->jobs);
    const struct http_counts http = http_server_counts(call->api->http);
    struct buffer text = {0};
    write_labelled(&text, &jobs, &http);
    write_plain(&text, call->api, &jobs, &http);
    write_usage(&text, &usage);
    free(usage.rows);
    http_reply(call->request, 200, "text/plain; version=0.0.4; charset=utf-8", &text);
}
