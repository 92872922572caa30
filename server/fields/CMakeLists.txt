target_sources(percwalk_server PRIVATE array.c slice.c stored.c writer.c)
