target_sources(percwalk_engine PRIVATE network.c)

foreach(solver sample removal multigrid image)
  add_subdirectory(${solver})
endforeach()
