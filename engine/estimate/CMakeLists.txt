target_sources(percwalk_engine PRIVATE conductivity.c exponents.c fit.c jackknife.c levelling.c
                                       result.c warnings.c)
