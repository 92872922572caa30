"""The routes of jobs and studies, and the HTTP around them: errors, tags, formats and keys."""

import shutil
import socket
import subprocess

import pytest

from harness import ENDLESS, ROOT, SMALL, percwalk, wire

STUDY = {"spec": {"dimension": 2, "walk_time": 100, "clusters": 300, "seed": 1},
         "vary": {"r": [0.5, 0.2, 0.1]}}
CSV = {"Accept": "text/csv"}


@pytest.fixture(scope="module")
def job(api):
    return api.run({**SMALL, "sets": 2})


def same_table(as_csv, as_json):
    def cell(text, value):
        return text if isinstance(value, str) else float(text) if text else None

    assert as_json and len(as_csv) == len(as_json)
    for texts, row in zip(as_csv, as_json):
        assert list(texts)[:-6] == list(row)  # the rest name its source
        assert {key: cell(texts[key], value) for key, value in row.items()} == row


def test_a_job_is_at_its_location(api):
    created = api.post("/v1/jobs", SMALL, expect=201)
    assert created.json["owner"] == "local"
    assert api.get(created.headers["Location"], expect=200).json["id"] == created.json["id"]


def test_a_job_from_pause_to_delete(api):
    job = api.submit(ENDLESS)
    path = f"/v1/jobs/{job['id']}"
    assert api.act(job, "pause")["state"] == api.act(job, "pause")["state"] == "paused"
    assert api.act(job, "resume")["state"] in ("queued", "running")
    api.delete(path, expect=409)
    assert api.act(job, "cancel")["state"] == api.act(job, "cancel")["state"] == "cancelled"
    api.delete(path, expect=204)
    api.get(path, expect=404)


def test_extend(api):
    job = api.run(SMALL)
    assert api.post(f"/v1/jobs/{job['id']}/extend", {"cluster": 1}, expect=422).json["field"]
    assert api.act(job, "extend", {"clusters": "3e2"})["spec"]["clusters"] == 300
    assert api.wait(job)["result"]["n_pc"] == 300


@pytest.mark.parametrize("method, path", [
    ("GET", "/v1/job"), ("GET", "/v2/jobs"), ("GET", "/v1/jobs/nothing"),
    ("GET", "/v1/jobs/nothing?wait=60"), ("GET", "/v1/jobs/nothing/series?wait=60"),
    ("GET", "/v1/jobs/nothing/times"), ("GET", "/v1/jobs/nothing/walk"),
    ("POST", "/v1/jobs/nothing/cancel"), ("POST", "/v1/jobs/nothing/extend"),
    ("DELETE", "/v1/jobs/nothing"), ("GET", "/v1/studies/nothing/table"),
    ("GET", "/v1/jobs/" + "x" * 129), ("GET", "/assets/nothing.js"),
    ("GET", "/assets/../percwalk.db"), ("GET", "/v1/jobs/%ff"),
])
def test_what_does_not_exist_is_a_404(api, method, path):
    problem = api.request(method, path, expect=404).json
    assert (problem["status"], problem["title"]) == (404, "Not Found")


@pytest.mark.parametrize("tail", ["%00", "%00x", "%2Fseries"])
def test_escapes_in_a_path_neither_cut_nor_split_it(api, job, tail):
    api.get(f"/v1/jobs/{job['id']}{tail}", expect=404)


def test_a_wrong_method_is_told_the_right_ones(api, job):
    assert api.request("PUT", "/v1/jobs", SMALL, expect=405).headers["Allow"] == (
        "GET, HEAD, POST, OPTIONS")
    assert api.get(f"/v1/jobs/{job['id']}/cancel", expect=405).headers["Allow"] == "POST, OPTIONS"
    assert "DELETE" in api.request("OPTIONS", f"/v1/jobs/{job['id']}", expect=204).headers["Allow"]


@pytest.mark.parametrize("body, status, field", [
    ("", 400, None), ('{"dimension": 2', 400, None), (b"\xff\x00\x01", 400, None),
    ({**SMALL, "dimension": 7}, 422, "dimension"), ({**SMALL, "sed": 1}, 422, "sed"),
    pytest.param('{"name":' * 5000, 422, None, id="nested"),
])
def test_a_bad_body_is_refused_by_field(api, body, status, field):
    assert api.post("/v1/jobs", body, expect=status).json["field"] == field


@pytest.mark.parametrize("target, field", [
    ("?status=running", "status"), ("?state=done", "state"), ("?limit=0", "limit"),
    ("?limit=ten", "limit"), ("?limit=1&limit=2", "limit"), ("?name=%00", "name"),
    ("?name=%ff", "name"), ("?name=100%", "name"), ("/ID?wait=-1", "wait"),
    ("/ID?wait=nan", "wait"), ("/ID/series?after=1.5&wait=60", "after"),
    ("/ID/series?format=xml", "format"), ("/ID/walk?set=3", "set"),
    ("/ID/walk?sites=1e9", "sites"),
])
def test_a_bad_query_is_refused_by_parameter(api, job, target, field):
    problem = api.get("/v1/jobs" + target.replace("ID", job["id"]), expect=400).json
    assert problem["field"] == field and field in problem["detail"]


def test_forgiving_forms_of_a_target(api, job):
    rows = api.series(job)
    for tail in ["/series/?after=2", "/series?AFTER=2e+00&wait=&_=17", "/series?&after=2.0&"]:
        assert api.get(f"/v1/jobs/{job['id']}{tail}", expect=200).json == rows[2:]


def test_a_connection_is_kept_through_head_304_and_errors(api, job):
    path = f"/v1/jobs/{job['id']}"
    whole = api.get(path)
    with wire.send(api, wire.head("HEAD", path)) as connection:
        assert wire.receive(connection, "HEAD").headers["Content-Length"] == str(len(whole.body))
        for request, status in [(wire.head("GET", path, If_None_Match=whole.headers["ETag"]), 304),
                                (wire.head("GET", "/nothing"), 404),
                                (wire.head("POST", "/v1/jobs", Content_Length=2) + b"{}", 422),
                                (wire.head("GET", path), 200)]:
            connection.sendall(request)
            assert wire.receive(connection).status == status


def test_a_chunked_body(api):
    pieces = iter([b'{"dimension": 2, "walk_', b'time": 10, "clusters": 5}'])
    assert api.post("/v1/jobs", pieces, expect=201).json["spec"]["clusters"] == 5


@pytest.mark.parametrize("tail", ["/ID", "/ID/series", "/ID/times", "?name=tagged"])
def test_a_tag_holds_until_the_job_changes(api, tail):
    job = api.run({**SMALL, "name": "tagged"})
    path = "/v1/jobs" + tail.replace("ID", job["id"])
    before = api.get(path, expect=200)
    tag = before.headers["ETag"]
    for known in [tag, f'"other", W/{tag}']:
        assert api.get(path, headers={"If-None-Match": known}, expect=304).headers["ETag"] == tag
    api.act(job, "extend", {"clusters": 400})
    api.wait(job)
    after = api.get(path, headers={"If-None-Match": tag}, expect=200)
    assert after.headers["ETag"] != tag and after.body != before.body
    assert api.get(path).body == after.body == api.get(path, _="uncached").body


@pytest.mark.parametrize("table", ["series", "times"])
def test_csv_has_the_rows_of_json(api, job, table):
    path = f"/v1/jobs/{job['id']}/{table}"
    as_json, as_csv = api.get(path), api.get(path, format="csv")
    same_table(as_csv.csv, as_json.json)
    assert api.get(path, headers=CSV).body == as_csv.body
    assert api.get(path, headers=CSV, format="json").body == as_json.body
    assert as_csv.headers["ETag"] != as_json.headers["ETag"]
    assert "Accept" in as_csv.headers.get_all("Vary")
    for reply in [as_csv, api.get(path, format="csv"), api.get(path, format="csv")]:
        assert reply.headers.get_filename() == f"{job['id']}-{table}.csv"


def test_a_long_series_is_the_same_as_its_end(api):
    job = api.run({**SMALL, "walk_time": 10, "sets": 20})
    rows = api.series(job)
    assert [row["seq"] for row in rows] == list(range(1, len(rows) + 1)) and len(rows) > 200
    assert api.series(job, after=len(rows) - 5) == rows[-5:]
    same_table(api.get(f"/v1/jobs/{job['id']}/series", format="csv").csv, rows)


def test_lists_filter_and_page(api):
    name = "a+b & c/d=é%"
    ids = [api.run({**SMALL, "name": name})["id"] for _ in range(5)]
    seen, after = [], ""
    while after is not None:
        page = api.get("/v1/jobs", name=name, limit=2, after=after, expect=200).json
        seen.append([job["id"] for job in page["jobs"]])
        after = page["next"]
    assert seen == [ids[:2:-1], ids[2:0:-1], ids[:1]]
    for query, count in [({"state": "failed,Succeeded"}, 5), ({"state": "queued"}, 0),
                         ({"owner": "local", "limit": 10**6}, 5), ({"owner": "' OR 1 --"}, 0)]:
        assert len(api.get("/v1/jobs", name=name, **query).json["jobs"]) == count


def test_an_idempotency_key_makes_one_job(daemon):
    api, key = daemon.client, {"Idempotency-Key": "run-17"}
    first = api.post("/v1/jobs", '{"dimension":2,"walk_time":10,"clusters":5}', headers=key)
    daemon.kill()
    daemon.start()
    again = api.post("/v1/jobs", {"clusters": 5, "walk_time": 10.0, "dimension": 2}, headers=key)
    assert (first.status, again.status) == (201, 201)
    assert again.json["spec"] == first.json["spec"]
    assert again.headers["Location"] == first.headers["Location"]
    assert again.headers["Idempotent-Replayed"] and "Idempotent-Replayed" not in first.headers
    api.post("/v1/jobs", SMALL, headers=key, expect=422)
    api.post("/v1/jobs", SMALL, headers={"Idempotency-Key": "k" * 256}, expect=400)
    assert len(api.get("/v1/jobs").json["jobs"]) == 1


def test_a_study_and_its_table(api):
    study = api.run_study({**STUDY, "name": "three"})
    path = f"/v1/studies/{study['id']}"
    assert api.get(path + "/table").json == study["table"]
    same_table(api.get(path + "/table", headers=CSV).csv, study["table"])
    assert api.get(path, format="csv").body == api.get(path + "/table", format="csv").body
    assert [s["id"] for s in api.get("/v1/studies", name="three").json["studies"]] == [study["id"]]
    assert {j["id"] for j in api.get("/v1/jobs", study=study["id"]).json["jobs"]} == {
        *study["jobs"]}


def test_a_study_is_paused_cancelled_and_deleted_whole(api):
    body = {"spec": {**ENDLESS, "dimension": None}, "vary": {"dimension": [2, 3]}}
    created = api.post("/v1/studies", body, headers={"Idempotency-Key": "s"}, expect=201)
    path, jobs = created.headers["Location"], created.json["jobs"]
    assert api.post("/v1/studies", body, headers={"Idempotency-Key": "s"}).json["jobs"] == jobs
    assert api.post(path + "/pause", expect=200).json["state"] == "paused"
    assert api.post(path + "/resume", expect=200).json["state"] in ("queued", "running")
    api.delete(path, expect=409)
    assert api.post(path + "/cancel", expect=200).json["state"] == "cancelled"
    api.delete(path, expect=204)
    assert [api.get(f"/v1/jobs/{job}").status for job in jobs] == [404, 404]


def test_the_dashboard_is_served_under_a_strict_policy(api):
    page = api.get("/?from=mail", expect=200)
    assert "default-src 'none'" in page.headers["Content-Security-Policy"]
    assert "unsafe" not in page.headers["Content-Security-Policy"]
    assert page.headers["X-Content-Type-Options"] == "nosniff"
    api.get("/", headers={"If-None-Match": page.headers["ETag"]}, expect=304)
    assert api.get("/openapi.yaml").body == (ROOT / "openapi.yaml").read_bytes()


def test_metrics_count(daemon):
    api = daemon.client
    api.run({**SMALL, "sets": 2})
    api.get("/nothing", expect=404)
    assert wire.metric(api, 'percwalk_jobs{state="succeeded"}') == 1
    assert wire.metric(api, "percwalk_clusters_total") == 2 * SMALL["clusters"]
    assert wire.metric(api, 'percwalk_http_replies_total{class="4xx"}') == 1


@pytest.mark.skipif(not shutil.which("promtool"), reason="promtool is not installed")
def test_metrics_pass_promtool(api, job):
    subprocess.run(["promtool", "check", "metrics"], input=api.get("/metrics").body, check=True)


def has_ipv6():
    try:
        socket.create_server(("::1", 0), family=socket.AF_INET6).close()
    except OSError:
        return False
    return True


@pytest.mark.skipif(not has_ipv6(), reason="this machine has no IPv6 loopback")
def test_ipv6(start_daemon):
    daemon = start_daemon(listen="[::1]:0")
    assert daemon.url.startswith("http://[::1]:")
    assert daemon.client.run(SMALL)["owner"] == "local"


@pytest.mark.parametrize("address", ["127.0.0.1", "127.0.0.1:65536", "::1:0", "localhost:http"])
def test_a_malformed_address_is_bad_usage(tmp_path, address):
    refused = percwalk("serve", "--listen", address, "--data", tmp_path / "data", expect=2)
    assert "HOST:PORT" in refused.stderr


def test_a_busy_port_is_named(api, tmp_path):
    address = api.url.removeprefix("http://")
    refused = percwalk("serve", "--listen", address, "--data", tmp_path / "data", expect=1)
    assert f"{address}: Address already in use" in refused.stderr
