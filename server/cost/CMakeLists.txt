target_sources(percwalk_server PRIVATE advice.c estimate.c job.c pace.c)
