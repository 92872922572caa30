target_sources(percwalk_engine PRIVATE axis.c blocks.c clusters.c fields.c layout.c memory.c
                                       pieces.c system.c)
percwalk_add_kernel(single avx2)
percwalk_add_kernel(double avx2)
