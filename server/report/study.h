/* A study's document: its table, which fills in as the jobs run, and the power-law fit.
 *
 * It is a function of stored JSON alone. NULL or false means no memory, or stored text that is
 * not JSON. Safe on any thread.
 */
#ifndef PERCWALK_REPORT_STUDY_H
#define PERCWALK_REPORT_STUDY_H

#include "report/report.h"

struct report_study {
    const char *id;
    const char *owner;
    const char *request; /* JSON text of the study's echo */
    int64_t created_ms;

    /* In the order of the values. Their progress and costs are not read. */
    const struct report_job *jobs;
    size_t count;
};

/* The state is the first of these that any job has: running, queued, paused, failed, cancelled,
 * succeeded; but a study with jobs both queued and ended is running. */
json_t *report_study_json(const struct report_study *study);

/* The same without the table and the fits, for lists. It reads neither specs nor results. */
json_t *report_study_summary(const struct report_study *study);

#endif
