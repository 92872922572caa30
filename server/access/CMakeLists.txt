target_sources(percwalk_server PRIVATE access.c identity.c origin.c token.c)
