target_sources(percwalk_engine PRIVATE batch.c voxel.c windows.c)
percwalk_add_kernel(voxel avx2 avx512)
