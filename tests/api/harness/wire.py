"""Requests on bare sockets, for clients that wait, stall or misbehave."""

import http.client

from .client import Reply


def head(method, target, **headers):
    """A request's first line and headers; `Content_Length=1` is Content-Length."""
    lines = [f"{method} {target} HTTP/1.1", "Host: localhost"]
    lines += [f"{name.replace('_', '-')}: {value}" for name, value in headers.items()]
    return ("\r\n".join(lines) + "\r\n\r\n").encode()


def send(client, data):
    """Opens a connection and sends `data` on it."""
    connection = client.connect()
    connection.sendall(data)
    return connection


def receive(connection, method="GET"):
    """The next reply on a connection."""
    response = http.client.HTTPResponse(connection, method=method)
    response.begin()
    return Reply(response)


def is_closed(connection):
    """Waits until the server closes the connection, which must have nothing more to say."""
    try:
        return connection.recv(1) == b""
    except ConnectionError:
        return True


def metric(client, name):
    """The value of one line of /metrics."""
    lines = client.get("/metrics", expect=200).text.splitlines()
    return next(float(line.split()[-1]) for line in lines if line.startswith(name + " "))
