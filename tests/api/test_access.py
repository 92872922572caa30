"""Who may do what: tokens and roles, the open server, anonymous reading and CORS."""

import re
import stat
from concurrent.futures import ThreadPoolExecutor
from types import SimpleNamespace

import pytest

from harness import ENDLESS, SMALL, Daemon, openapi, percwalk

WALL = "https://wall.example:3000"
EVERYWHERE = "0.0.0.0:0"
PUBLIC = {"/", "/assets/{file}", "/healthz", "/openapi.yaml", "/v1/server"}
OPERATIONS = [(method.upper(), path) for path, item in openapi.document()["paths"].items()
              for method in item if method != "parameters" and path not in PUBLIC]


@pytest.fixture(scope="module")
def lab(tmp_path_factory):
    with Daemon(tmp_path_factory.mktemp("lab") / "data") as daemon:
        yield SimpleNamespace(
            daemon=daemon, nobody=daemon.client, viewer=daemon.add_token("wall", "viewer"),
            ada=daemon.add_token("ada"), bo=daemon.add_token("bo"),
            admin=daemon.add_token("root", "admin"))


def token(daemon, *words, **options):
    return percwalk("token", *words, "--data", daemon.data, **options)


@pytest.mark.parametrize("method, path", OPERATIONS)
def test_every_route_wants_a_token_and_a_viewer_only_reads(lab, method, path):
    path = path.replace("{id}", "nothing")
    assert "Bearer" in lab.nobody.request(method, path, expect=401).headers["WWW-Authenticate"]
    lab.nobody.with_token("pw_" + "0" * 64).request(method, path, expect=401)
    assert lab.viewer.request(method, path).status in ((200, 404) if method == "GET" else (403,))


def test_what_a_stranger_may_see(lab):
    for path in ["/", "/healthz", "/openapi.yaml"]:
        lab.nobody.get(path, expect=200)
    assert lab.nobody.get("/v1/server").json["identity"] == {
        "name": None, "role": None, "signed_in": False}
    assert lab.ada.get("/v1/server").json["identity"] == {
        "name": "ada", "role": "user", "signed_in": True}


@pytest.mark.parametrize("collection, body, actions", [
    ("jobs", ENDLESS, ["pause", "resume", "cancel", "extend"]),
    ("studies", {"spec": ENDLESS, "vary": {"p": [0.7]}}, ["pause", "resume", "cancel"]),
])
def test_only_the_owner_or_an_admin_changes_a_thing(lab, collection, body, actions):
    path = lab.ada.post(f"/v1/{collection}", body, expect=201).headers["Location"]
    for action in actions:
        assert "ada" in lab.bo.post(f"{path}/{action}", {"clusters": 2e9}, expect=403).text
    lab.ada.post(path + "/pause", expect=200)
    seen = lab.bo.get(path, expect=200).json
    assert (seen["owner"], seen["state"]) == ("ada", "paused")
    for who, status in [(lab.ada, 200), (lab.admin, 200), (lab.bo, 403)]:
        who.request("PATCH", path, {"name": f"got {status}"}, expect=status)
    assert lab.bo.get(path).json["name"] == "got 200"
    lab.admin.post(path + "/cancel", expect=200)
    lab.bo.delete(path, expect=403)
    lab.ada.delete(path, expect=204)


def test_each_owner_has_their_own_idempotency_keys(lab):
    key = {"Idempotency-Key": "1"}
    assert [who.submit(SMALL, headers=key)["owner"] for who in (lab.ada, lab.bo)] == ["ada", "bo"]


def test_a_token_is_matched_whole_and_its_scheme_in_any_case(lab):
    secret = lab.ada.token
    for header, status in [(f"bearer  {secret} ", 200), (f"Bearer {secret[:-1]}", 401),
                           (f"Bearer {secret}0", 401), (f"Basic {secret}", 401), ("Bearer ", 401)]:
        lab.nobody.get("/v1/jobs", headers={"Authorization": header}, expect=status)


def test_tokens_are_nowhere_in_the_clear(lab):
    listed = token(lab.daemon, "list").stdout
    assert [line.split("\t")[:2] for line in listed.splitlines()] == [
        ["ada", "user"], ["bo", "user"], ["root", "admin"], ["wall", "viewer"]]
    stored = b"".join(path.read_bytes() for path in lab.daemon.data.rglob("*") if path.is_file())
    secret = lab.ada.token.removeprefix("pw_")
    assert secret not in listed + lab.daemon.log
    assert secret.encode() not in stored and bytes.fromhex(secret) not in stored


@pytest.mark.parametrize("words, complaint", [
    (["add", "ada"], "already"), (["add", "x", "--role", "boss"], "viewer"),
    (["add", "a\nb"], "control"), (["add", "x" * 65], "64"), (["remove", "eve"], "no token"),
    (["add"], "NAME"), (["rename", "ada"], "NAME"),
])
def test_bad_token_commands(lab, words, complaint):
    refused = token(lab.daemon, *words, expect=2)
    assert complaint in refused.stderr and refused.stdout == ""


def test_a_token_may_come_before_the_daemon(start_daemon, tmp_path):
    data = tmp_path / "new"
    for words in [["list"], ["remove", "ada"]]:
        assert percwalk("token", *words, "--data", data, expect=None).returncode != 0
    assert not data.exists()
    added = percwalk("token", "add", "ada", "--data", data)
    assert re.fullmatch(r"pw_[0-9a-f]{64}\n", added.stdout) and "--data" in added.stderr
    client = start_daemon(data=data).client.with_token(added.stdout.strip())
    assert client.submit(SMALL)["owner"] == "ada"


def test_tokens_come_and_go_without_a_restart(daemon):
    daemon.client.get("/v1/jobs", expect=200)
    ada, bo = daemon.add_token("ada"), daemon.add_token("bo")
    daemon.client.get("/v1/jobs", expect=401)
    ada.get("/v1/jobs", expect=200)
    token(daemon, "remove", "ada")
    ada.get("/v1/jobs", expect=401)
    bo.get("/v1/jobs", expect=200)
    assert "last token" in token(daemon, "remove", "bo").stderr
    bo.get("/v1/jobs", expect=401)
    daemon.client.get("/v1/jobs", expect=200)


def test_tokens_are_added_while_the_daemon_writes(daemon):
    def work(number):
        client = daemon.add_token(f"user{number}")
        return [client.run(SMALL)["owner"] for _ in range(3)]

    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(work, range(8))) == [[f"user{n}"] * 3 for n in range(8)]


@pytest.mark.parametrize("headers", [
    {"Origin": "http://other.example"}, {"Origin": "null"}, {"Origin": "http://127.0.0.1:1"},
    {"Host": "rebound.example:8080"}, {"Host": "127.0.0.1.rebound.example"},
    {"Host": "localhost.rebound.example"}, {"Host": "intranet"},
    {"Host": "rebound.example", "Origin": "http://rebound.example"},
    {"Sec-Fetch-Site": "cross-site", "Sec-Fetch-Mode": "no-cors"},
])
def test_an_open_server_refuses_foreign_pages_and_names(api, headers):
    api.post("/v1/jobs", {**SMALL, "name": "foreign"}, headers=headers, expect=403)
    assert "Access-Control-Allow-Origin" not in api.get(
        "/v1/jobs", headers=headers, expect=403).headers
    assert api.get("/v1/jobs", name="foreign").json["jobs"] == []


def test_an_open_server_takes_its_own_page_and_links_to_it(api):
    for host in ["%s:%d" % api.address, "localhost:9000", "[::1]:9000"]:
        api.submit(SMALL, headers={"Host": host, "Origin": f"http://{host}"})
    api.get("/", headers={"Sec-Fetch-Site": "cross-site", "Sec-Fetch-Mode": "navigate"}, expect=200)


def test_a_server_with_tokens_answers_to_any_name(lab):
    lab.ada.get("/v1/jobs", headers={"Host": "percwalk.lab.example"}, expect=200)


def test_another_address_makes_a_first_token_and_is_never_open(start_daemon):
    daemon = start_daemon(listen=EVERYWHERE)
    file = daemon.data / "admin-token"
    secret = file.read_text().strip()
    assert str(file) in daemon.log and secret not in daemon.log
    assert stat.S_IMODE(file.stat().st_mode) == 0o600
    daemon.client.get("/v1/jobs", expect=401)

    file.unlink()
    daemon.stop()
    daemon.start()
    assert not file.exists()
    assert daemon.client.with_token(secret).get("/v1/server").json["identity"]["role"] == "admin"
    token(daemon, "remove", "admin")
    daemon.client.get("/v1/jobs", expect=401)


def test_the_operator_may_opt_out(start_daemon):
    daemon = start_daemon("--no-auth", "--hosts", "walk.lab.example", listen=EVERYWHERE)
    assert not (daemon.data / "admin-token").exists()
    assert daemon.add_token("ada").submit(SMALL)["owner"] == "ada"
    assert daemon.client.submit(SMALL)["owner"] == "local"
    for host, status in [("Walk.lab.example:80", 200), ("percwalk:8080", 200), ("a.example", 403)]:
        daemon.client.get("/v1/jobs", headers={"Host": host}, expect=status)


def test_anonymous_reading(start_daemon):
    daemon = start_daemon("--anonymous-read")
    job = daemon.add_token("ada").run(SMALL)
    assert daemon.client.job(job) == job
    daemon.client.post("/v1/jobs", SMALL, expect=401)
    daemon.client.delete(f"/v1/jobs/{job['id']}", expect=401)


def test_cors(start_daemon):
    daemon = start_daemon("--cors-origins", f"http://other.example, {WALL}/")
    api, wall, stranger = daemon.client, {"Origin": WALL}, {"Origin": "https://wall.example"}
    reply = api.get("/v1/jobs", headers=wall, expect=200)
    assert reply.headers["Access-Control-Allow-Origin"] == WALL
    assert "ETag" in reply.headers["Access-Control-Expose-Headers"]
    assert "Origin" in reply.headers.get_all("Vary")
    api.post("/v1/jobs", SMALL, headers=wall, expect=401)

    ada = daemon.add_token("ada")
    asked = api.request("OPTIONS", "/v1/jobs", headers=wall, expect=204)
    assert "POST" in asked.headers["Access-Control-Allow-Methods"]
    assert "Authorization" in asked.headers["Access-Control-Allow-Headers"]
    job = ada.submit(SMALL, headers=wall)
    asked = api.request("OPTIONS", f"/v1/jobs/{job['id']}", headers=wall, expect=204)
    assert "PATCH" in asked.headers["Access-Control-Allow-Methods"]
    assert api.get("/v1/jobs", headers=wall, expect=401).headers["Access-Control-Allow-Origin"]
    for reply in [api.request("OPTIONS", "/v1/jobs", headers=stranger),
                  ada.get("/v1/jobs", headers=stranger)]:
        assert "Access-Control-Allow-Origin" not in reply.headers


def test_an_origin_without_a_scheme_is_bad_usage(tmp_path):
    refused = percwalk("serve", "--listen", "127.0.0.1:0", "--data", tmp_path / "data",
                       "--cors-origins", "wall.example", expect=2)
    assert "scheme" in refused.stderr


def test_names_stay_text(daemon):
    owner, name = '=cmd|"x"} 1 %s%n', '=1+1",\r\nX-Forged: 1\nFORGED \x1b[2J<b>%s%n'
    client = daemon.add_token(owner)
    study = client.run_study({"name": name, "spec": SMALL, "vary": {"p": [0.7]}})
    assert (study["owner"], study["name"]) == (owner, name)
    assert client.get("/v1/studies", name=name, owner=owner).json["studies"]

    table = client.get(f"/v1/studies/{study['id']}", format="csv")
    assert "Forged" not in str(table.headers)
    assert not [cell for row in table.csv for cell in row.values() if cell.startswith("=")]
    assert '\npercwalk_owner_jobs{owner="=cmd|\\"x\\"} 1 %s%n"} 1\n' in client.get("/metrics").text
    assert client.get("/v1/usage", format="csv").csv[0]["owner"] == f"'{owner}"
    client.delete(f"/v1/studies/{study['id']}", expect=204)
    assert owner in daemon.log and "\x1b" not in daemon.log
    assert all(re.match(r"\d{4}-\d\d-\d\dT", line) for line in daemon.log.splitlines())
