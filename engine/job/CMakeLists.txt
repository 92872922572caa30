target_sources(percwalk_engine PRIVATE axes.c held.c job.c ledger.c method.c save.c schedule.c series.c worker.c)
