find_path(RANDOM123_INCLUDE_DIR Random123/philox.h REQUIRED)
target_include_directories(percwalk_engine SYSTEM PRIVATE ${RANDOM123_INCLUDE_DIR})
target_sources(percwalk_engine PRIVATE block.c cpu.c lattice.c pages.c queue.c random.c roster.c
                                       step_table.c trace.c walker.c)
