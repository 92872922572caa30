target_sources(percwalk_server PRIVATE
               controller.c folder.c mailbox.c part_file.c poller.c process.c quota.c reasons.c
               run.c slurm.c submit.c task_table.c)
