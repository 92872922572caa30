target_sources(percwalk_engine PRIVATE leaks.c window.c)
percwalk_add_kernel(trap avx2)
