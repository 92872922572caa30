/* The handlers that the route table names, by the file that holds them. See call.h. */
#ifndef PERCWALK_API_HANDLERS_H
#define PERCWALK_API_HANDLERS_H

#include "api/call.h"

/* jobs.c */
void api_jobs_submit(struct call *call);
void api_jobs_list(struct call *call);
void api_jobs_get(struct call *call);
void api_jobs_cancel(struct call *call);
void api_jobs_pause(struct call *call);
void api_jobs_resume(struct call *call);
void api_jobs_extend(struct call *call);
void api_jobs_rename(struct call *call);
void api_jobs_delete(struct call *call);
void api_jobs_bulk(struct call *call);

/* estimates.c. The last three hold a request against --max-cpu-hours, and then pass it on. */
void api_estimates_post(struct call *call);
void api_estimates_screen_job(struct call *call);
void api_estimates_screen_study(struct call *call);
void api_estimates_screen_extension(struct call *call);

/* rows.c */
void api_rows_series(struct call *call);
void api_rows_times(struct call *call);
void api_rows_sizes(struct call *call);

/* field.c */
void api_field_get(struct call *call);
void api_field_slice(struct call *call);

/* walk.c */
void api_walk_get(struct call *call);

/* studies.c */
void api_studies_submit(struct call *call);
void api_studies_list(struct call *call);
void api_studies_get(struct call *call);
void api_studies_table(struct call *call);
void api_studies_cancel(struct call *call);
void api_studies_pause(struct call *call);
void api_studies_resume(struct call *call);
void api_studies_rename(struct call *call);
void api_studies_delete(struct call *call);
void api_studies_bulk(struct call *call);

/* media.c. The upload is called as soon as the headers are in, to stream the body. */
void api_media_upload(struct call *call);
void api_media_list(struct call *call);
void api_media_get(struct call *call);
void api_media_slice(struct call *call);
void api_media_delete(struct call *call);

/* site.c */
void api_site_asset(struct call *call);
void api_site_openapi(struct call *call);
void api_site_health(struct call *call);
void api_site_server(struct call *call);

/* usage.c */
void api_usage_get(struct call *call);

/* metrics.c */
void api_metrics_get(struct call *call);

#endif
