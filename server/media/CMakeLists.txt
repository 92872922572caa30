target_sources(percwalk_server PRIVATE
               load.c setup.c slice.c summary.c uploads.c)
