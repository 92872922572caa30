target_sources(percwalk_server PRIVATE
               connection.c linger.c listener.c negotiate.c reply.c request.c server.c)
