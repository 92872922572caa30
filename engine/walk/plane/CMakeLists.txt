target_sources(percwalk_engine PRIVATE cells.c)
percwalk_add_kernel(plane avx2)
