target_sources(percwalk_engine PRIVATE arena.c graph.c)
percwalk_add_kernel(graph avx2)
