target_sources(percwalk_engine PRIVATE block.c choose.c lane_table.c lattice.c step_table.c trace.c)

foreach(kernel graph plane mixture trap voxel)
  add_subdirectory(${kernel})
endforeach()
