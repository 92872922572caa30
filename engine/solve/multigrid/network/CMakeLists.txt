target_sources(percwalk_engine PRIVATE graph.c)
percwalk_add_kernel(network avx2)
# No vector is passed from one file to another, so how it would be does not matter.
set_property(SOURCE network_portable.c TARGET_DIRECTORY percwalk_engine
             APPEND PROPERTY COMPILE_OPTIONS -Wno-psabi)
