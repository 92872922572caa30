target_sources(percwalk_engine PRIVATE conductivity.c exponents.c extrapolation.c fit.c jackknife.c
                                       levelling.c result.c scaling.c search.c sizes.c
                                       solved_image.c standard.c walk_scaling.c walk_warnings.c
                                       warnings.c)
