target_sources(percwalk_engine PRIVATE
               axes.c forecast.c held.c job.c ledger.c method.c outlook.c rehearsal.c save.c
               scale_up.c schedule.c series.c stand_in.c worker.c)
