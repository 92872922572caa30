target_sources(percwalk_server PRIVATE
               buffer.c choice.c clock.c file.c json.c json_read.c log.c number.c problem.c random.c utf8.c words.c)
