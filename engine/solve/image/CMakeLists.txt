target_sources(percwalk_engine PRIVATE axis_worker.c problem.c)
