target_sources(percwalk_server PRIVATE column.c csv.c fit.c job.c result.c rows.c study.c text.c)
