target_sources(percwalk_engine PRIVATE sheets.c)
percwalk_add_kernel(plane avx2)
