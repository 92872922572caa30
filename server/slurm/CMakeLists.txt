target_sources(percwalk_server PRIVATE agent.c campaign.c controller.c folder.c mailbox.c parcel.c
                                       process.c roster.c slurm.c)
