target_sources(percwalk_engine PRIVATE array.c cpu.c maths.c pages.c random.c ranges.c)

target_include_directories(percwalk_engine SYSTEM PRIVATE ${RANDOM123_INCLUDE_DIR})
