target_sources(percwalk_server PRIVATE
               backup.c commands.c help.c meter.c options.c outcome.c run.c serve.c work.c)
