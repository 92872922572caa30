target_sources(percwalk_server PRIVATE
               connection.c drain.c listener.c negotiate.c reply.c request.c server.c)
