target_sources(percwalk_server PRIVATE
               column.c csv.c describe.c fit.c flat.c job.c layout.c result.c rows.c source.c study.c
               text.c text_page.c)
