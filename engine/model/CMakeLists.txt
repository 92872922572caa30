target_sources(percwalk_engine PRIVATE check.c model.c status.c)
