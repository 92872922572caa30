target_sources(percwalk_engine PRIVATE claims.c job.c ledger.c save.c schedule.c series.c)
