# docker compose -f deploy/compose.yaml up --detach
# The first start makes an admin token, and its log says where to find it.
name: percwalk

services:
  percwalk:
    build:
      context: ..
      dockerfile: deploy/Dockerfile
    image: percwalk
    restart: unless-stopped
    ports:
      - "127.0.0.1:8080:8080" # drop the address to serve other machines
    volumes:
      - data:/data
    read_only: true
    tmpfs:
      - /tmp
    cap_drop:
      - ALL
    security_opt:
      - no-new-privileges:true
    # The thread count and the memory budget follow these, if they are set.
    # cpus: 8
    # mem_limit: 8g

volumes:
  data:
