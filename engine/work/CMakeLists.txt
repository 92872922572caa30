target_sources(percwalk_engine PRIVATE part.c queue.c)
