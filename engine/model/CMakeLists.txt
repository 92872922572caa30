target_sources(percwalk_engine PRIVATE check.c cost.c model.c rows.c samples.c scales.c status.c)
