target_sources(percwalk_server PRIVATE
               accept.c connection.c drain.c file_reply.c listener.c negotiate.c reply.c request.c
               server.c share.c)
