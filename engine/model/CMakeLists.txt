target_sources(percwalk_engine PRIVATE check.c model.c rows.c status.c)
