"""Limits on bodies, connections and slow clients: each refusal is clear, and harms nobody else."""

import contextlib
import http.client
import json
import resource
import select
import shutil
import socket
import ssl
import subprocess
from pathlib import Path

import pytest

from harness import DEADLINE, ENDLESS, ROOT, SANITIZED, SMALL, wait_until, wire

BODY_LIMIT = 256 << 10
CONNECTIONS = "percwalk_http_connections"


def padded(size):
    return json.dumps(SMALL).encode().ljust(size)


def test_a_body_may_be_as_long_as_the_server_says(api):
    assert api.get("/v1/server").json["limits"]["body_bytes"] == BODY_LIMIT
    api.post("/v1/jobs", padded(BODY_LIMIT), expect=201)
    api.post("/v1/jobs", iter([padded(BODY_LIMIT)]), expect=201)
    assert str(BODY_LIMIT) in api.post("/v1/jobs", padded(BODY_LIMIT + 1), expect=413).text
    api.post("/v1/jobs", iter([padded(BODY_LIMIT + 1)]), expect=413)


def test_a_refusal_reaches_a_client_that_sends_all_before_it_reads(api):
    api.post("/v1/jobs", padded(30 << 20), expect=413)
    api.post("/v1/jobs", iter([padded(1 << 20)] * 30), expect=413)
    api.post("/nothing", padded(30 << 20), expect=404)


@pytest.mark.parametrize("expect", [{}, {"Expect": "100-continue"}])
def test_a_declared_length_is_refused_before_the_body(api, expect):
    with wire.send(api, wire.head("POST", "/v1/jobs", Content_Length=10**12, **expect)) as client:
        assert client.recv(12) == b"HTTP/1.1 413"


def test_a_client_that_asks_first_is_told_to_go_on(api):
    body = padded(2000)
    asking = wire.head("POST", "/v1/jobs", Content_Length=len(body), Expect="100-continue")
    with wire.send(api, asking) as client:
        assert client.recv(12, socket.MSG_PEEK) == b"HTTP/1.1 100"
        client.sendall(body)
        assert wire.receive(client).status == 201


def test_an_endless_body_is_cut_off(api):
    chunk = b"100000\r\n" + b" " * (1 << 20) + b"\r\n"
    with wire.send(api, wire.head("POST", "/v1/jobs", Transfer_Encoding="chunked")) as client:
        with pytest.raises(ConnectionError):
            for _ in range(1000):
                client.sendall(chunk)


def test_long_targets_and_headers(api):
    api.get("/v1/jobs", name="x" * 5000, expect=414)
    with wire.send(api, wire.head("GET", "/healthz", Padding="x" * 33000)) as client:
        assert wire.receive(client).status == 431


@pytest.mark.parametrize("request_text", [
    b"\r\n\r\n\x00\x01\r\n\r\n", b"GET\r\n\r\n", b"GET  HTTP/1.1\r\n\r\n",
    b"GET /healthz HTTP/9.9\r\n\r\n", b"GET * HTTP/1.1\r\n\r\n", b"\x16\x03\x01 \xff \n\n",
    wire.head("POST", "/v1/jobs", Content_Length=-1),
    wire.head("POST", "/v1/jobs", Transfer_Encoding="chunked") + b"zz\r\n",
    wire.head("POST", "/v1/jobs", Transfer_Encoding="gzip") + b"{}",
])
def test_what_is_not_http_gets_no_success(start_daemon, request_text):
    api = start_daemon("--client-timeout", 1).client
    with wire.send(api, request_text) as client, contextlib.suppress(ConnectionError):
        assert not client.recv(10).startswith(b"HTTP/1.1 2")
    api.get("/healthz", expect=200)


def test_slow_clients_are_dropped_though_they_are_never_silent(start_daemon):
    api = start_daemon("--client-timeout", 1).client
    silent = api.connect()
    tricklers = [wire.send(api, b"GET /healthz HTTP/1.1\r\nPadding: "),
                 wire.send(api, wire.head("POST", "/v1/jobs", Content_Length=100000))]

    def trickle():
        dropped = select.select(tricklers, [], [], 0)[0]
        for client in set(tricklers) - set(dropped):
            with contextlib.suppress(ConnectionError):
                client.send(b" ")
        return len(dropped) == len(tricklers)

    wait_until(trickle, "the slow clients to be dropped")
    assert all(wire.is_closed(client) for client in [silent, *tricklers])
    assert api.get("/v1/jobs").json["jobs"] == []


def test_a_client_that_does_not_read_is_dropped(start_daemon):
    api = start_daemon("--client-timeout", 1).client
    with api.connect() as client:
        client.sendall(wire.head("GET", "/openapi.yaml") * 200)
        wait_until(lambda: wire.metric(api, CONNECTIONS) == 1, "the connection to be closed")
        received = 0
        with contextlib.suppress(ConnectionError):
            while piece := client.recv(1 << 20):
                received += len(piece)
    assert received < 200 * (ROOT / "openapi.yaml").stat().st_size


def test_a_client_that_leaves_in_mid_body_is_forgotten(start_daemon):
    api = start_daemon("--client-timeout", 900).client
    for _ in range(20):
        wire.send(api, wire.head("POST", "/v1/jobs", Content_Length=1000) + padded(500)).close()
    wait_until(lambda: wire.metric(api, CONNECTIONS) == 1, "the connections to close")
    assert api.get("/v1/jobs").json["jobs"] == []


def test_past_the_limit_on_connections_the_answer_is_429(start_daemon):
    api = start_daemon("--max-connections", 4).client
    path = paused_job(api)
    polls = []

    def crowded():
        """Adds a poll, unless one of the last was refused because a connection was not yet gone."""
        polls[:] = [poll for poll in polls if not select.select([poll], [], [], 0)[0]]
        if len(polls) < 4:
            polls.append(wire.send(api, wire.head("GET", f"{path}?wait=900")))
            return None
        reply = api.get("/healthz")
        return reply.status == 429 and reply

    assert "4 connections" in wait_until(crowded, "a refusal").json["detail"]
    polls.pop().close()
    wait_until(lambda: api.get("/healthz").status == 200, "room")


def send_from(source, address, data):
    connection = socket.create_connection(address, DEADLINE, source_address=(source, 0))
    connection.sendall(data)
    return connection


def paused_job(api):
    path = api.post("/v1/jobs", ENDLESS).headers["Location"]
    api.post(path + "/pause", expect=200)
    return path


@pytest.mark.parametrize("holding", ["polls", "bodies"])
def test_a_client_with_every_connection_gives_way_to_another(start_daemon, holding):
    api = start_daemon("--max-connections", 4, "--client-timeout", 900).client
    head = (wire.head("GET", f"{paused_job(api)}?wait=900") if holding == "polls"
            else wire.head("POST", "/v1/jobs", Content_Length=1000))
    held = [send_from("127.0.0.2", api.address, head) for _ in range(5)]
    refused, = select.select(held, [], [], DEADLINE)[0]
    assert wire.receive(refused).status == 429
    held.remove(refused)

    api.get("/healthz", expect=200)
    displaced, = select.select(held, [], [], DEADLINE)[0]
    assert holding == "bodies" or wire.receive(displaced).status == 429
    assert wire.is_closed(displaced)


def test_in_a_crowd_no_connection_is_kept_for_another_request(start_daemon):
    api = start_daemon("--max-connections", 1).client
    poll = wire.send(api, wire.head("GET", f"{paused_job(api)}?wait=900"))
    with poll, wire.send(api, wire.head("GET", "/healthz")) as client:
        assert wire.receive(client).headers["Connection"] == "close"


@contextlib.contextmanager
def nginx(api, folder):
    """The address of deploy/nginx.conf, run on loopback in front of `api`."""
    program = shutil.which("nginx") or shutil.which("nginx", path="/usr/sbin")
    if not program or not shutil.which("openssl"):
        pytest.skip("needs nginx and openssl")
    subprocess.run(["openssl", "req", "-x509", "-newkey", "ed25519", "-nodes", "-subj", "/CN=test",
                    "-keyout", "key.pem", "-out", "fullchain.pem"], cwd=folder, check=True)
    with socket.create_server(("127.0.0.1", 0)) as probe:
        address = probe.getsockname()
    site = ((ROOT / "deploy" / "nginx.conf").read_text().replace("/etc/percwalk", str(folder))
            .replace("443", "%s:%d" % address).replace("http://127.0.0.1:8080", api.url))
    paths = "".join(f"{kind}_temp_path {folder};"
                    for kind in ("client_body", "proxy", "fastcgi", "uwsgi", "scgi"))
    (folder / "nginx.conf").write_text(
        f"daemon off; master_process off; pid {folder}/pid; error_log stderr; events {{}}\n"
        f"http {{ access_log off; ssl_protocols TLSv1.3; {paths}\n{site}}}")
    with subprocess.Popen([program, "-c", folder / "nginx.conf"]) as process:
        try:
            wait_until(lambda: (folder / "pid").exists() or process.poll(), "nginx to listen")
            yield address
        finally:
            process.kill()


def test_behind_nginx_clients_are_told_apart(start_daemon, tmp_path):
    api = start_daemon("--max-waiting", 2).client
    path = paused_job(api)
    tls = ssl.create_default_context()
    tls.check_hostname, tls.verify_mode = False, ssl.CERT_NONE

    def poll(source, seconds, **headers):
        connection = tls.wrap_socket(send_from(source, address, b""))
        connection.sendall(wire.head("GET", f"{path}?wait={seconds}", **headers))
        return connection

    with nginx(api, tmp_path) as address:
        held = [poll("127.0.0.2", 900) for _ in range(2)]
        wait_until(lambda: wire.metric(api, "percwalk_http_polls_waiting") == len(held), "polls")
        assert wire.receive(poll("127.0.0.2", 900, X_Forwarded_For="127.0.0.9")).status == 429
        assert wire.receive(poll("127.0.0.3", 0.01)).status == 200


def test_a_304_states_the_length_of_its_body_or_none(api):
    whole = api.get("/openapi.yaml")
    for target, length in ("/openapi.yaml", str(len(whole.body))), ("/openapi.yaml?_=new", None):
        asking = wire.head("GET", target, If_None_Match=whole.headers["ETag"])
        with wire.send(api, asking + wire.head("GET", "/healthz", Connection="close")) as client:
            stream = client.makefile("rb")
            assert stream.readline().startswith(b"HTTP/1.1 304")
            headers = http.client.parse_headers(stream)
            assert (headers["Content-Length"], headers["Transfer-Encoding"]) == (length, None)
            if length:
                assert stream.readline().startswith(b"HTTP/1.1 200")
            else:
                assert headers["Connection"] == "close"


def test_idle_connections_make_way(start_daemon):
    api = start_daemon("--max-connections", 4, "--client-timeout", 900).client
    crowd = [api.connect() for _ in range(100)]  # more than the server accepts, even to refuse
    wait_until(lambda: api.get("/healthz").status == 200, "room")
    assert wire.is_closed(crowd[0])


def test_the_limit_on_connections_fits_that_on_open_files(start_daemon):
    daemon = start_daemon(wrapper=["prlimit", "--nofile=300"])
    assert daemon.client.get("/v1/server").json["limits"]["connections"] < 100
    assert "ulimit -n" in daemon.log


@pytest.mark.no_sanitizer
@pytest.mark.skipif(SANITIZED, reason="a sanitizer needs terabytes of address space")
class TestUnderACapOnMemory:
    @pytest.fixture
    def api(self, daemon):
        """A client of a daemon that may map only 16 MiB more than it has."""
        daemon.client.run(SMALL)
        pages = int(Path(f"/proc/{daemon.process.pid}/statm").read_text().split()[0])
        cap = pages * resource.getpagesize() + (16 << 20)
        resource.prlimit(daemon.process.pid, resource.RLIMIT_AS, (cap, cap))
        return daemon.client

    def test_refusals_need_no_memory_to_speak_of(self, api):
        api.post("/v1/jobs", padded(50 << 20), expect=413)
        api.post("/v1/jobs", iter([padded(1 << 20)] * 50), expect=413)
        api.post("/v1/jobs", "[" * BODY_LIMIT, expect=422)
        api.post("/v1/jobs", {**SMALL, "sets": 10**9}, expect=422)
        api.post("/v1/studies", {"spec": SMALL, "vary": {"seed": list(range(20000))}}, expect=422)

    def test_running_out_fails_single_requests(self, api):
        """Bodies that are all but complete fill the memory; then the rest of each is sent."""
        statuses, clients = set(), []
        for size in [BODY_LIMIT] * 100 + [8000] * 500:
            with contextlib.suppress(ConnectionError):
                head = wire.head("POST", "/v1/jobs", Content_Length=size)
                clients.append(wire.send(api, head + b" " * (size - 2)))
        for client in reversed(clients):
            with client, contextlib.suppress(ConnectionError):
                client.sendall(b"{}")
                statuses.add(wire.receive(client).status)
        assert statuses == {422, 503}
        assert api.run(SMALL)["result"]["n_pc"] == SMALL["clusters"]
