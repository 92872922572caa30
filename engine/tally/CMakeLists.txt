target_sources(percwalk_engine PRIVATE codec.c tally.c)
