target_sources(percwalk_server PRIVATE
               backup.c checkpoint_file.c commands.c compute.c estimate.c help.c measure.c merge.c
               meter.c options.c outcome.c range_run.c run.c saved_run.c serve.c shard.c
               slurm_flags.c spec_flags.c task.c token.c work.c)
