"""What a job costs: the estimate before it, the time left during it, and --max-cpu-hours.

Nothing here holds an estimate against a clock; tests/bench/estimates.py does. The jobs are a
thousand times past any limit that they meet, or as far within it.
"""

import json
import os
import pty
import subprocess

import numpy as np
import pytest

from harness import BINARY, DEADLINE, ENDLESS, SMALL, percwalk, run, wait_until
from harness.command import environment

HUGE = {"dimension": 2, "walk_time": 1e10, "clusters": 1e6}
YEAR = 365 * 86400


def estimate(client, request):
    found = client.post("/v1/estimates", request, expect=200).json
    assert 0 <= found["cpu_seconds_low"] <= found["cpu_seconds"]
    assert found["cpu_seconds"] <= (found["cpu_seconds_high"] or float("inf"))
    return found


def upload_foam(client, side):
    voxels = (np.random.default_rng(1).random((side,) * 3) < 0.6).astype(np.uint8)
    return client.post("/v1/media", voxels.tobytes(), shape=f"{side},{side},{side}").json["id"]


def test_a_huge_job_is_told_from_a_small_one_and_neither_is_submitted(api):
    huge, small = estimate(api, HUGE), estimate(api, SMALL)
    # It makes 2.5e16 moves, and no CPU makes 1e11 a second.
    assert huge["cpu_seconds"] > 2.5e5 and huge["memory_bytes"] > 1e8 and huge["note"]
    assert '"method": "solve"' in huge["advice"] and not huge["exceeds_limit"]
    assert small["cpu_seconds"] < 10 and small["memory_bytes"] < 1e8 and small["advice"] is None
    assert api.get("/v1/jobs").json["jobs"] == []


@pytest.mark.parametrize("spec, advice", [
    ({"dimension": 1, "r": 0.5, "walk_time": 1e10, "clusters": 1e4}, '"walk_time": "auto"'),
    ({"method": "solve", "dimension": 3, "size": 200, "clusters": 1e9}, '"target_error": 0.01'),
    ({"dimension": 2, "p": 0.4, "ensemble": "all", "walk_time": 1e10, "clusters": 100},
     '"walk_time": 1e+08')])
def test_the_advice_suits_the_job(api, spec, advice):
    assert advice in estimate(api, spec)["advice"]


def test_what_cannot_be_known_is_a_lower_bound(api):
    found = estimate(api, {"dimension": 3, "p": 0.308, "walk_time": 5e7, "clusters": 1000})
    assert found["cpu_seconds_high"] is None and "lower bound" in found["note"]
    assert "fails at once" in estimate(api, {**HUGE, "p": 0.3})["note"]


def test_a_study_costs_what_its_jobs_do(api):
    found = estimate(api, {"spec": SMALL, "vary": {"clusters": [100] * 7 + [1e12] + [100] * 50}})
    assert found["cpu_seconds"] > 2500 and found["advice"].startswith("Job 8 costs most.")


def test_an_image_is_estimated_for_both_methods(api):
    spec = {"medium": upload_foam(api, 130), "phases": {"0": 0, "1": 1}}
    walked = estimate(api, {**spec, "walk_time": 1e6, "clusters": 1e6})
    solved = estimate(api, {**spec, "method": "solve"})
    assert walked["cpu_seconds"] > 100 * solved["cpu_seconds"] and '"solve"' in walked["advice"]
    unsuited = {**spec, "phases": {"0": 1}}
    assert (api.post("/v1/estimates", unsuited, expect=422).json
            == api.post("/v1/jobs", unsuited, expect=422).json)
    assert solved["memory_bytes"] > walked["memory_bytes"] + 10 * 130**3 and solved["note"]


@pytest.mark.parametrize("path, request_", [
    ("/v1/jobs", {"dimension": 2, "walk_time": "auto", "clusters": 1}),
    ("/v1/jobs", {"medium": "0" * 32, "phases": {"0": 1}}),
    ("/v1/jobs", {**SMALL, "executor": "slurm"}),
    ("/v1/studies", {"spec": SMALL, "vary": {"r": [0.1, 2]}})])
def test_a_bad_request_is_refused_as_its_submission_is(api, path, request_):
    assert (api.post("/v1/estimates", request_, expect=422).json
            == api.post(path, request_, expect=422).json)


def test_run_prints_an_estimate_and_tells_a_terminal_in_words(tmp_path):
    image = tmp_path / "layers.npy"
    np.save(image, np.repeat([[0], [1]], 8, axis=1).astype(np.uint8))
    study = {"spec": {"phases": {"0": 1, "1": 1}}, "vary": {"phases.1": [0.5, 0.1]}}
    assert run(study, "--estimate", "--image", image)["cpu_seconds"] > 0
    assert "dimension" in percwalk("run", "-", "--estimate", stdin="{}", expect=2).stderr

    screen, terminal = pty.openpty()
    done = subprocess.run([BINARY, "run", "-", "--estimate"], input=json.dumps(HUGE).encode(),
                          stdout=subprocess.PIPE, stderr=terminal, env=environment(),
                          timeout=DEADLINE, check=True)
    os.close(terminal)
    words = os.read(screen, 4096).decode()
    os.close(screen)
    assert "of CPU time" in words and json.loads(done.stdout)["advice"] in words


@pytest.mark.parametrize("spec", [
    HUGE, {"dimension": 3, "r": 1e-9, "walk_time": "auto", "target_error": 1e-4},
    {"method": "solve", "dimension": 2, "r": 1e-3, "size": [8, 1000], "clusters": 1e7}])
def test_a_job_shows_a_time_left_before_any_unit_has_ended(api, spec):
    job = api.submit(spec)

    def progress():
        now = api.job(job)["progress"]
        return now["eta_seconds"] and now

    shown = wait_until(progress, "a time left")
    api.act(job, "cancel")
    assert shown["done"] == 0 and shown["eta_seconds"] > YEAR / 100


def test_the_limit_refuses_what_is_clearly_past_it(start_daemon):
    api = start_daemon("--max-cpu-hours", 0.5).client
    assert api.get("/v1/server").json["limits"]["cpu_hours"] == 0.5
    assert estimate(api, HUGE)["exceeds_limit"] and not estimate(api, SMALL)["exceeds_limit"]
    detail = api.post("/v1/jobs", HUGE, expect=422).json["detail"]
    assert "would take about" in detail and "0.5 CPU hours" in detail and '"solve"' in detail
    study = {"spec": {**HUGE, "clusters": 1e4}, "vary": {"walk_time": [10, 1e10]}}
    assert "job 2 of this study" in api.post("/v1/studies", study, expect=422).json["detail"]
    image = {"medium": upload_foam(api, 16), "phases": {"0": 0, "1": 1}}
    api.post("/v1/jobs", {**image, "walk_time": 1e9, "clusters": 1e6}, expect=422)
    assert api.get("/v1/jobs").json["jobs"] == []

    api.run({**image, "method": "solve"})
    job = api.run(SMALL)
    api.post(f"/v1/jobs/{job['id']}/extend", {"clusters": 1e12}, expect=422)
    assert api.job(job) == job
    assert api.wait(api.act(job, "extend", {"clusters": 400}))["result"]["walks"] == 400


def test_the_limit_stops_a_job_that_reaches_it_and_keeps_its_result(start_daemon):
    """The job gets in before there is a limit, and its CPU time counts across the restart."""
    daemon = start_daemon()
    api, key = daemon.client, {"Idempotency-Key": "once"}
    assert api.get("/v1/server").json["limits"]["cpu_hours"] is None
    job = api.submit(ENDLESS, headers=key)
    wait_until(lambda: api.job(job)["result"], "a result")
    before = api.act(job, "pause")
    daemon.stop()
    limit = before["cpu_seconds"] + 0.3
    daemon.flags += ["--max-cpu-hours", limit / 3600]
    daemon.start()

    assert api.submit(ENDLESS, headers=key)["id"] == job["id"]
    stopped = api.wait(api.act(job, "resume"), "failed")
    assert "--max-cpu-hours" in stopped["error"] and stopped["cpu_seconds"] >= limit - 0.001
    assert stopped["result"]["walks"] == stopped["progress"]["done"] >= before["result"]["walks"]
    api.post(f"/v1/jobs/{job['id']}/extend", {"clusters": ENDLESS["clusters"]}, expect=422)


@pytest.mark.parametrize("hours", ["0", "-1", "1h", "nan"])
def test_a_limit_that_makes_no_sense_is_refused(tmp_path, hours):
    refusal = percwalk("serve", "--data", tmp_path, f"--max-cpu-hours={hours}", expect=2)
    assert "--max-cpu-hours must be a number above 0" in refusal.stderr
