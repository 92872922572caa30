"""Deleting and cancelling many jobs or studies in one request."""

import resource
from types import SimpleNamespace

import pytest

from harness import ENDLESS, SMALL, wire
from pictures import labels, npy, upload

TINY = {**SMALL, "walk_time": 10, "clusters": 2}
SWEEP = {"action": "delete", "ended_before": "2999-01-01"}


@pytest.fixture
def lab(daemon):
    return SimpleNamespace(ada=daemon.add_token("ada"), bo=daemon.add_token("bo"),
                           admin=daemon.add_token("root", "admin"))


def bulk(client, collection="jobs", **body):
    reply = client.post(f"/v1/{collection}/bulk", body, expect=200).json
    assert reply["count"] == len(reply["ids"])
    return reply["ids"], {refusal["id"]: refusal["status"] for refusal in reply["refused"]}


def stored(client, collection="jobs", **query):
    return {item["id"] for item in
            client.get(f"/v1/{collection}", limit=1000, **query).json[collection]}


def study_of(spec, count):
    return {"spec": spec, "vary": {"seed": list(range(count))}}


def test_each_id_is_done_or_refused_as_it_would_be_alone(lab):
    ended, foreign = lab.ada.run(TINY)["id"], lab.bo.run(TINY)["id"]
    member, = lab.ada.run_study(study_of(TINY, 1))["jobs"]
    running = lab.ada.submit(ENDLESS)["id"]
    ids = [ended, foreign, member, running, ended, "no such\njob"]
    outcome = [ended], {foreign: 403, member: 409, running: 409, "no such\njob": 404}
    assert bulk(lab.ada, action="delete", ids=ids, dry_run=True) == outcome
    assert ended in stored(lab.ada)
    assert bulk(lab.ada, action="delete", ids=ids) == outcome
    assert stored(lab.ada) == {foreign, member, running}

    assert bulk(lab.bo, action="cancel", ids=[running]) == ([], {running: 403})
    assert bulk(lab.ada, action="cancel", ids=[running], dry_run=True) == ([running], {})
    assert stored(lab.ada, state="cancelled") == set()
    for _ in range(2):
        assert bulk(lab.ada, action="cancel", ids=[member, running]) == ([running], {member: 409})
    assert bulk(lab.admin, action="delete", ids=[running, foreign], owner="bo") == (
        [foreign], {running: 409})


@pytest.mark.parametrize("collection", ["jobs", "studies"])
def test_a_date_covers_a_users_own_and_for_an_admin_everyones(lab, collection):
    def make(client):
        return client.run(TINY) if collection == "jobs" else client.run_study(study_of(TINY, 2))

    first, second, third, fourth = map(make, [lab.ada, lab.bo, lab.ada, lab.admin])
    lab.ada.post(f"/v1/{collection}/bulk", {**SWEEP, "owner": "bo"}, expect=403)
    assert bulk(lab.admin, collection, **SWEEP, owner="nobody") == ([], {})
    assert bulk(lab.admin, collection, **SWEEP, owner="bo", dry_run=True) == ([second["id"]], {})
    assert bulk(lab.ada, collection, action="delete", ended_before=third["finished_at"]) == (
        [first["id"]], {})
    assert bulk(lab.ada, collection, **SWEEP) == ([third["id"]], {})
    assert bulk(lab.admin, collection, **SWEEP) == ([fourth["id"], second["id"]], {})
    assert stored(lab.admin) == set()


def test_a_date_passes_over_a_studys_jobs_and_what_has_not_ended(daemon):
    client = daemon.client
    study = client.post("/v1/studies", study_of(ENDLESS, 2)).json
    client.act(study["jobs"][0], "cancel")
    paused = client.act(client.submit(ENDLESS), "pause")
    assert bulk(client, **SWEEP) == bulk(client, "studies", **SWEEP) == ([], {})
    assert bulk(client, "studies", action="delete", ids=[study["id"]]) == ([], {study["id"]: 409})
    assert stored(client) == {*study["jobs"], paused["id"]}


@pytest.mark.parametrize("body, field", [
    ({}, "action"), ({"action": "delete"}, "ids"), ({"action": "delete", "owner": "local"}, "ids"),
    ({"action": "pause", "ids": []}, "action"), ({"action": "delete", "id": ["x"]}, "id"),
    ({"action": "delete", "ids": None}, "ids"), ({"action": "delete", "ids": [1, 2]}, "ids"),
    ({**SWEEP, "ids": []}, "ids"), ({**SWEEP, "action": "cancel"}, "ended_before"),
    ({**SWEEP, "ended_before": ""}, "ended_before"),
    ({**SWEEP, "ended_before": 2999}, "ended_before"),
    ({**SWEEP, "owner": ""}, "owner"), ({**SWEEP, "owner": None}, "owner"),
    ({**SWEEP, "ownr": "ada"}, "ownr"), ({**SWEEP, "dryrun": True}, "dryrun"),
    ({**SWEEP, "dry_run": "yes"}, "dry_run"), ({**SWEEP, "dry_run": None}, "dry_run"),
])
def test_no_slip_selects_everything(api, body, field):
    job = api.run(TINY)
    assert api.post("/v1/jobs/bulk", body, expect=422).json["field"] == field
    api.job(job)


def test_nor_does_an_empty_selection_or_a_misplaced_dry_run(api):
    job = api.run(TINY)
    assert bulk(api, action="delete", ids=[]) == ([], {})
    assert bulk(api, action="delete", ended_before="1970-01-01") == ([], {})
    api.post("/v1/jobs/bulk", SWEEP, dry_run="true", expect=400)
    assert api.delete("/v1/jobs/bulk", expect=405).headers["Allow"] == "POST, OPTIONS"
    api.job(job)


def test_many_groups_outlive_a_kill(daemon):
    client = daemon.client
    studies = [client.post("/v1/studies", study_of(ENDLESS, count)).json for count in (120, 70, 1)]
    ids = [study["id"] for study in studies]
    assert bulk(client, action="cancel", ids=studies[0]["jobs"]) == (studies[0]["jobs"], {})
    assert bulk(client, "studies", action="cancel", ids=ids) == (ids, {})
    daemon.kill()
    daemon.start()
    assert wire.metric(client, 'percwalk_jobs{state="cancelled"}') == 191

    assert bulk(client, "studies", **SWEEP) == (ids[::-1], {})
    assert wire.metric(client, 'percwalk_jobs{state="cancelled"}') == 0
    daemon.kill()
    daemon.start()
    assert stored(client) == stored(client, "studies") == set()


def test_a_disk_that_takes_no_writes_at_all_refuses_and_loses_nothing(daemon):
    client, unlimited = daemon.client, resource.RLIM_INFINITY
    ids = [client.run(TINY)["id"] for _ in range(3)]
    resource.prlimit(daemon.process.pid, resource.RLIMIT_FSIZE, (0, unlimited))
    client.post("/v1/jobs/bulk", SWEEP, expect=507)
    client.request("PATCH", f"/v1/jobs/{ids[0]}", {"name": "lost"}, expect=507)
    resource.prlimit(daemon.process.pid, resource.RLIMIT_FSIZE, (unlimited, unlimited))
    assert client.job(ids[0])["name"] is None
    assert bulk(client, **SWEEP) == (ids[::-1], {})


def test_fields_go_with_their_jobs(daemon):
    client = daemon.client
    spec = {"method": "solve", "phases": {"0": 1, "1": 2}, "fields": True,
            "medium": upload(client, npy(labels((6, 7), (0, 1))))["id"]}
    client.run(spec)
    client.run_study({"spec": spec, "vary": {"phases.1": [3, 4]}})
    counts = [len(list((daemon.data / "fields").iterdir()))]
    for collection in ("jobs", "studies"):
        bulk(client, collection, **SWEEP)
        counts.append(len(list((daemon.data / "fields").iterdir())))
    assert counts == [12, 8, 0]
