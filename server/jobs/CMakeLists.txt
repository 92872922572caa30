target_sources(percwalk_server PRIVATE
               actions.c admit.c checkpoint.c lifecycle.c loader.c read.c remote.c run.c service.c
               submit.c)
