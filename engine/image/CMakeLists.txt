target_sources(percwalk_engine PRIVATE grid.c layout.c medium.c outline.c pores.c rule.c sweep.c)
