# The thread pool, which `percwalk run` uses too.
target_sources(percwalk_server PRIVATE
               batch.c crash.c machine.c pool.c range.c schedule.c seat.c worker.c)

# The daemon's job service.
target_sources(percwalk_server PRIVATE
               actions.c admit.c checkpoint.c lend.c lifecycle.c loader.c read.c run.c service.c
               submit.c)
