target_sources(percwalk_server PRIVATE
               cautions.c histogram.c key.c load.c region.c setup.c slice.c summary.c uploads.c)
