target_sources(percwalk_engine PRIVATE backbone.c removal.c)
