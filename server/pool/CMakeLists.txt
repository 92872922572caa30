target_sources(percwalk_server PRIVATE
               batch.c crash.c machine.c pool.c range_source.c schedule.c slot.c thread.c)
