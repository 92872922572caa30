target_sources(percwalk_server PRIVATE
               actions.c admit.c checkpoint.c group.c lifecycle.c loader.c read.c remote.c rename.c
               run.c service.c submit.c suspects.c)
