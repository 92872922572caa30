target_sources(percwalk_server PRIVATE
               batch.c crash.c ledger_source.c machine.c oom.c pool.c range_source.c schedule.c slot.c
               task.c thread.c)
