"""Finding jobs and studies by a part of their name or by their end, and renaming them."""

from datetime import datetime, timedelta, timezone

import pytest

from harness import ENDLESS, SMALL
from workload import advanced, lasting, outcome, unbroken

NAMES = ["Cubic run", "cubic RUN 2", "Grès de Fontainebleau", "ΣΊΓΜΑ 5 μm", "Песчаник", "100%_done",
         "a*b?[c]^-", "back\\slash 'x'"]
STUDY = {"spec": SMALL, "vary": {"p": [0.7, 0.8]}}


@pytest.fixture(scope="module")
def named(api):
    api.submit(SMALL)
    for name in NAMES:
        api.run_study({"name": name, "spec": SMALL, "vary": {"p": [0.7]}})
    return api


def listed(client, collection, **query):
    return client.get(f"/v1/{collection}", expect=200, **query).json[collection]


def rename(client, path, name, expect=200):
    return client.request("PATCH", path, {"name": name}, expect=expect).json


@pytest.mark.parametrize("text, found", [
    ("CUBIC r", [1, 0]), ("GRÈS", [2]), ("σίγμα", [3]), ("5 \N{MICRO SIGN}M", [3]), ("ПЕСЧ", [4]),
    ("%", [5]), ("_", [5]), ("c_bic", []), ("*", [6]), ("?[C]^-", [6]), ("[a-z]", []),
    ("\\slash '", [7]), ("x" * 4000, []),
], ids=lambda value: ascii(value)[:12])
def test_a_search_is_for_plain_text_in_any_case(named, text, found):
    names = [NAMES[index] for index in found]
    assert [study["name"] for study in listed(named, "studies", search=text)] == names
    assert [job["name"] for job in listed(named, "jobs", search=text)] == [
        f"{name} (p = 0.7)" for name in names]


def test_a_search_goes_with_other_filters_and_pages(named):
    assert listed(named, "studies", name="cubic run") == []
    assert listed(named, "studies", search="cubic", state="failed") == []
    assert listed(named, "jobs", search="cubic", owner="ada") == []
    query = {"search": "cubic", "owner": "local", "state": "succeeded", "limit": 1}
    first = named.get("/v1/studies", **query).json
    second = named.get("/v1/studies", after=first["next"], **query).json
    assert [page["studies"][0]["name"] for page in (first, second)] == [NAMES[1], NAMES[0]]
    assert second["next"] is None


@pytest.mark.parametrize("collection", ["jobs", "studies"])
def test_ended_before_is_strict_and_minds_zones(api, collection):
    ended = (api.run({**SMALL, "name": "by date"}) if collection == "jobs" else
             api.run_study({**STUDY, "name": "study by date"}))
    end = datetime.fromisoformat(ended["finished_at"])
    later = end + timedelta(milliseconds=1)
    east, west = (timezone(timedelta(hours=hours)) for hours in (5.5, -8))
    for time, count in [
            (ended["finished_at"], 0), (later.isoformat(), 1), (f"{later:%F %T.%f}", 1),
            (end.astimezone(east).isoformat(), 0), (later.astimezone(west).isoformat(), 1),
            (f"{end:%F}", 0), (f"{end + timedelta(days=1):%F}", 1), (f"{end:%FT%R}", 0),
            ("1970-01-01", 0), ("0001-01-01", 0)]:
        assert len(listed(api, collection, name=ended["name"], ended_before=time)) == count, time


def test_what_has_not_ended_is_before_no_date(api):
    study = api.post("/v1/studies", {"name": "half", "spec": ENDLESS, "vary": STUDY["vary"]}).json
    api.act(study["jobs"][0], "cancel")
    assert listed(api, "studies", name="half", ended_before="2999-01-01") == []
    assert len(listed(api, "jobs", study=study["id"], ended_before="2999-01-01")) == 1
    api.post(f"/v1/studies/{study['id']}/cancel", expect=200)


@pytest.mark.parametrize("time", [
    "yesterday", "2026", "2026-1-31", "2026-02-30", "2026-00-10", "2026-03-00", "31/01/2026",
    "2026-01-31T", "2026-01-31T24:00", "2026-01-31T10:00+1", "2026-01-31T10:00Zx"])
def test_a_bad_date_is_refused(api, time):
    assert api.get("/v1/jobs", ended_before=time, expect=400).json["field"] == "ended_before"


def test_renaming_changes_the_name_alone_and_at_once(api):
    key, spec = {"Idempotency-Key": "rename"}, {**SMALL, "name": "before"}
    job = api.wait(api.submit(spec, headers=key))
    path, name = f"/v1/jobs/{job['id']}", 'après "x"\\'
    tags = {where: api.get(where).headers["ETag"] for where in (path, "/v1/jobs")}

    renamed = rename(api, path, name)
    assert renamed == {**job, "name": name, "spec": {**job["spec"], "name": name}}
    for where, tag in tags.items():
        assert "après" in api.get(where, headers={"If-None-Match": tag}, expect=200).text
    assert (listed(api, "jobs", name=name), listed(api, "jobs", name="before")) == ([renamed], [])
    assert api.submit(spec, headers=key) == renamed
    assert [rename(api, path, none)["name"] for none in ("", None)] == [None, None]


@pytest.mark.parametrize("body, status", [
    ({}, 422), ({"nmae": "x"}, 422), ({"name": "x", "seed": 2}, 422), ({"name": 5}, 422),
    ({"name": "é" * 201}, 422), ("{", 400)])
def test_a_bad_renaming_changes_nothing(api, body, status):
    job = api.run({**SMALL, "name": "kept"})
    api.request("PATCH", f"/v1/jobs/{job['id']}", body, expect=status)
    assert api.job(job) == job


def test_a_running_job_keeps_its_new_name_and_its_result(daemon):
    client, spec = daemon.client, lasting(0.2)
    job = client.submit({**spec, "clusters": 10**9, "name": "old"})
    path = f"/v1/jobs/{job['id']}"
    advanced(client, job, 0)
    rename(client, path, "new")
    tag = client.get(path).headers["ETag"]
    client.act(job, "pause")  # its checkpoint must not reuse the version that the renaming took
    paused = client.get(path, headers={"If-None-Match": tag}, expect=200).json
    assert (paused["state"], paused["name"]) == ("paused", "new")
    client.act(job, "cancel")

    job = client.submit({**spec, "name": "old"})
    rename(client, f"/v1/jobs/{job['id']}", "new")
    daemon.kill()
    daemon.start()
    assert outcome(client, job) == unbroken(spec)
    assert client.act(job, "extend", {"clusters": spec["clusters"] + 1})["name"] == "new"


@pytest.mark.parametrize("study, names", [
    (STUDY, ["new (p = 0.7)", "mine"]),
    ({**STUDY, "name": "old"}, ["new (p = 0.7)", "mine"]),
    ({**STUDY, "spec": {**SMALL, "name": "old"}}, ["new (p = 0.7)", "mine"]),
    ({**STUDY, "name": "old", "spec": {**SMALL, "name": "own"}}, ["own (p = 0.7)", "mine"]),
])
def test_jobs_follow_their_study_unless_named_otherwise(api, study, names):
    before = api.run_study(study)
    path, (first, second) = f"/v1/studies/{before['id']}", before["jobs"]
    api.job(first)  # into the cache
    rename(api, f"/v1/jobs/{second}", "mine")
    rename(api, path, "for a while")
    after = rename(api, path, "new")
    assert after == {**before, "name": "new", "spec": after["spec"]} == api.get(path).json
    assert [api.job(job)["name"] for job in (first, second)] == names
    assert listed(api, "studies", name="new")[0]["id"] == before["id"]

    again = api.run_study({key: after[key] for key in ("name", "spec", "vary")})
    assert api.job(again["jobs"][0])["spec"] == api.job(first)["spec"]
