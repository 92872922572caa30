"""Pausing, resuming, cancelling, extending and deleting, and what each does to the work."""

import pytest

from harness import ENDLESS, SMALL, wait_until
from workload import advanced, busy_threads, outcome, unbroken, until

# It never meets its target, so a test can interrupt it at leisure and then give it an end.
OPEN_ENDED = {"dimension": 2, "walk_time": 10000, "target_error": 1e-5, "sets": 2, "seed": 3}

# Each walk takes hours and little memory.
VERY_LONG_WALKS = {"dimension": 3, "r": 0.5, "walk_time": 1e12, "clusters": 2, "seed": 1}


def give_an_end(client, job):
    """Extends a job to a little more than it has walked, and returns its new spec."""
    done = client.job(job)["progress"]["done"]
    return client.act(job, "extend", {"clusters": done // job["spec"]["sets"] + 100})["spec"]


def test_a_running_job_shows_rows_progress_and_time_left(daemon):
    client = daemon.client
    job = client.submit(ENDLESS)
    assert client.series(job, after=0, wait=30)[0]["seq"] == 1
    now = until(client, job, lambda now: now["progress"]["eta_seconds"], "a time left")
    assert now["state"] == "running" and now["started_at"] >= now["created_at"]
    assert now["result"]["walks"] == now["progress"]["done"] < now["progress"]["total"] == 10**9
    assert now["cpu_seconds"] > 0


def test_pause_outlasts_a_restart_and_changes_no_bit(daemon):
    client = daemon.client
    job = client.submit(OPEN_ENDED)
    advanced(client, job)
    paused = client.act(job, "pause")
    assert paused["state"] == "paused" and paused["result"]["walks"] == paused["progress"]["done"]
    assert client.act(job, "pause") == paused
    daemon.kill()
    daemon.start()
    client.run(SMALL)
    assert client.job(job) == paused

    spec = give_an_end(client, job)
    assert client.job(job)["state"] == "paused"
    assert client.act(job, "resume")["state"] in ("queued", "running")
    assert outcome(client, job) == unbroken(spec)


@pytest.mark.parametrize("action", ["pause", "cancel"])
def test_stopping_frees_the_threads_in_mid_walk(daemon, action):
    job = daemon.client.submit(VERY_LONG_WALKS)
    wait_until(lambda: len(busy_threads(daemon)) == 2, "a thread for each of the two walks")
    daemon.client.act(job, action)
    wait_until(lambda: not busy_threads(daemon), "the threads to rest")


@pytest.mark.parametrize("pause_first", [False, True])
def test_cancel_keeps_the_results_and_closes_the_series(api, pause_first):
    job = api.submit({**ENDLESS, "sets": 3})
    advanced(api, job, 100)
    if pause_first:
        api.act(job, "pause")
    cancelled = api.act(job, "cancel")
    assert cancelled["state"] == "cancelled" and cancelled["finished_at"]
    assert api.act(job, "cancel") == cancelled
    last = {row["set"]: row["walks"] for row in api.series(job)}
    assert sum(last.values()) == cancelled["result"]["walks"] == cancelled["progress"]["done"]


def test_extension_equals_asking_for_more_at_the_start(api):
    spec = {**SMALL, "clusters": 333, "sets": 2}
    job = api.run(spec)
    rows = api.series(job)
    extended = api.act(job, "extend", {"clusters": 1000})
    assert extended["finished_at"] is None and extended["result"] == job["result"]
    assert (extended["progress"]["done"], extended["progress"]["total"]) == (666, 2000)

    result, series, times = outcome(api, job)
    expected = unbroken({**spec, "clusters": 1000})
    assert (result, times) == (expected[0], expected[2])
    assert series[:len(rows)] == rows
    assert [row["seq"] for row in series] == list(range(1, len(series) + 1))
    assert api.act(job, "extend", {"clusters": 1000})["state"] == "succeeded"


def test_extension_of_a_running_job(api):
    job = api.submit({**ENDLESS, "clusters": 10**8})
    before = advanced(api, job)
    after = api.act(job, "extend", {"clusters": 10**9})
    assert after["state"] == "running" and after["progress"]["total"] == 10**9
    assert after["progress"]["done"] >= before["progress"]["done"]
    advanced(api, job, after["progress"]["done"])
    api.act(job, "cancel")


def test_extension_revives_a_cancelled_job(api):
    job = api.submit(OPEN_ENDED)
    advanced(api, job)
    api.act(job, "cancel")
    spec = give_an_end(api, job)
    assert api.wait(job)["result"] == unbroken(spec)[0]


def test_extension_keeps_the_walk_time_that_was_found(api):
    job = api.run({"dimension": 2, "r": 0.5, "walk_time": "auto", "target_error": 0.05, "seed": 2})
    spec = give_an_end(api, job)
    result = api.wait(job)["result"]
    assert result["walk_time"] == job["result"]["walk_time"]
    assert result == unbroken(spec)[0]


def test_what_a_state_forbids_is_refused_and_changes_nothing(api):
    done = api.run(SMALL)
    path = f"/v1/jobs/{done['id']}"
    for action in ("pause", "resume", "cancel"):
        assert "succeeded" in api.post(f"{path}/{action}", expect=409).json["detail"]
    assert "200" in api.post(f"{path}/extend", {"clusters": 199}, expect=422).json["detail"]
    assert api.job(done) == done

    job = api.submit(ENDLESS)
    path = f"/v1/jobs/{job['id']}"
    assert "cancel" in api.delete(path, expect=409).json["detail"]
    api.act(job, "cancel")
    api.delete(path, expect=204)
    api.get(path, expect=404)


def test_a_study_pauses_resumes_cancels_and_goes_as_a_whole(api):
    request = {"spec": {**ENDLESS, "dimension": 3}, "vary": {"r": [n / 20 for n in range(1, 13)]}}
    study = api.post("/v1/studies", request, expect=201).json
    path = f"/v1/studies/{study['id']}"

    def states():
        return {api.job(job)["state"] for job in study["jobs"]}

    advanced(api, study["jobs"][0])
    assert api.post(f"{path}/pause", expect=200).json["state"] == "paused"
    assert states() == {"paused"}
    api.post(f"{path}/resume", expect=200)
    assert states() <= {"queued", "running"}
    api.delete(path, expect=409)
    assert api.post(f"{path}/cancel", expect=200).json["state"] == "cancelled"
    assert states() == {"cancelled"}
    api.delete(f"/v1/jobs/{study['jobs'][0]}", expect=409)
    api.delete(path, expect=204)
    for job in study["jobs"]:
        api.get(f"/v1/jobs/{job}", expect=404)


def test_a_job_that_could_never_end_fails_alone(api):
    bystander = api.submit(ENDLESS)
    doomed = api.run({"dimension": 2, "p": 0.2, "walk_time": 1e5, "clusters": 100}, state="failed")
    assert "all" in doomed["error"]
    advanced(api, bystander, api.job(bystander)["progress"]["done"])
    api.act(bystander, "cancel")


def test_a_walk_past_the_memory_limit_fails_alone(start_daemon):
    client = start_daemon("--memory", "32M").client
    greedy = client.submit({"dimension": 3, "p": 1, "walk_time": 1e9, "clusters": 2})
    bystander = client.submit(SMALL)
    assert "memory" in client.wait(greedy, "failed")["error"]
    assert outcome(client, bystander) == unbroken(SMALL)


def test_an_image_job_pauses_restarts_and_extends(daemon):
    client = daemon.client
    voxels = bytes((7 * i + i // 16) % 5 > 0 for i in range(256))
    medium = client.post("/v1/media", voxels, shape="16,16", expect=201).json["id"]
    job = client.submit({"medium": medium, "phases": {"0": 0.1, "1": 1}, "walk_time": 100,
                         "target_error": 1e-5, "seed": 4})
    advanced(client, job)
    client.act(job, "pause")
    daemon.kill()
    daemon.start()
    spec = give_an_end(client, job)
    client.act(job, "resume")
    assert outcome(client, job) == outcome(client, client.submit(spec))

    client.delete(f"/v1/media/{medium}", expect=204)
    refusal = client.post(f"/v1/jobs/{job['id']}/extend", {"clusters": 10**9}, expect=409)
    assert medium in refusal.json["detail"]
