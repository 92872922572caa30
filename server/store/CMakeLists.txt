target_sources(percwalk_server PRIVATE
               backup.c check.c checkpoints.c documents.c keys.c media.c migrate.c names.c pages.c
               queue.c records.c reserve.c search.c shrink.c sql.c state.c store.c tokens.c
               transaction.c upkeep.c usage.c)

# A new migration gets a line here and an entry in migrate.c.
percwalk_embed(schema_001 ${PROJECT_SOURCE_DIR}/schema/001_initial.sql)
percwalk_embed(schema_002 ${PROJECT_SOURCE_DIR}/schema/002_media_notes.sql)
percwalk_embed(schema_003 ${PROJECT_SOURCE_DIR}/schema/003_medium_names.sql)
percwalk_embed(schema_004 ${PROJECT_SOURCE_DIR}/schema/004_usage.sql)
percwalk_embed(schema_005 ${PROJECT_SOURCE_DIR}/schema/005_job_counts.sql)
