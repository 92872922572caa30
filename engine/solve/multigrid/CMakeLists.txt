target_sources(percwalk_engine PRIVATE agenda.c aggregate.c coarsen.c cycle.c descent.c
                                       image_solver.c network_solver.c row.c storage.c tiles.c)
add_subdirectory(image)
add_subdirectory(network)
