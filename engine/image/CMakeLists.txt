target_sources(percwalk_engine PRIVATE crew.c grid.c medium.c pores.c rule.c sweep.c voxel.c
                                       windows.c)
percwalk_add_kernel(voxel avx2 avx512)
