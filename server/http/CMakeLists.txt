target_sources(percwalk_server PRIVATE
               accept.c connection.c drain.c listener.c negotiate.c reply.c request.c server.c
               share.c)
