target_sources(percwalk_engine PRIVATE codec.c part.c tally.c)
