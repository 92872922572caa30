target_sources(percwalk_engine PRIVATE grid.c medium.c pores.c rule.c sweep.c)
