find_path(RANDOM123_INCLUDE_DIR Random123/philox.h REQUIRED)
target_include_directories(percwalk_engine SYSTEM PRIVATE ${RANDOM123_INCLUDE_DIR})
target_sources(percwalk_engine PRIVATE
               arena.c cpu.c graph.c lattice.c queue.c random.c rates.c trace.c walker.c)
percwalk_add_kernel(cluster)
percwalk_add_kernel(mixture)
