target_sources(percwalk_engine PRIVATE rates.c)
percwalk_add_kernel(mixture avx2 avx512)
