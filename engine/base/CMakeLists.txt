target_sources(percwalk_engine PRIVATE maths.c ranges.c)
