target_sources(percwalk_engine PRIVATE grid.c medium.c outline.c pores.c rule.c sweep.c)
