target_sources(percwalk_server PRIVATE
               commands.c help.c meter.c options.c outcome.c run.c work.c)
