target_sources(percwalk_server PRIVATE
               decode.c field.c field_image.c field_plain.c field_region.c form.c memory.c name.c
               spec.c study.c)
