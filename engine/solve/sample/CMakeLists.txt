target_sources(percwalk_engine PRIVATE clusters.c kernel.c sampler.c torus.c)
percwalk_add_kernel(planes avx2)
