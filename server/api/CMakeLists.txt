target_sources(percwalk_server PRIVATE
               api.c bulk.c cache.c call.c convert.c dispatch.c estimates.c field.c jobs.c media.c
               metrics.c offload.c polls.c query.c resource.c routes.c rows.c selection.c site.c
               studies.c usage.c walk.c)
percwalk_embed(openapi_yaml ${PROJECT_SOURCE_DIR}/openapi.yaml)
