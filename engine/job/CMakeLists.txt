target_sources(percwalk_engine PRIVATE job.c ledger.c save.c schedule.c series.c)
