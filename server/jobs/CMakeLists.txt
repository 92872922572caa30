target_sources(percwalk_server PRIVATE
               batch.c crash.c machine.c pool.c range.c schedule.c seat.c worker.c)
