target_sources(percwalk_engine PRIVATE arena.c graph.c plane.c trace.c)
percwalk_add_kernel(graph avx2)
percwalk_add_kernel(plane avx2)
