"""A solved image as a job: its bits, its progress, its share of the machine, and its refusals."""

import contextlib
import functools
import json
import tempfile
from pathlib import Path

import numpy as np
import pytest

from harness import ENDLESS, SMALL, percwalk, run
from pictures import labels, npy, upload
from workload import advanced, metric, outcome, unbroken, until

SOLVE = {"method": "solve", "phases": {"0": 0, "1": 1, "2": 0.01}}
PORES = labels((24, 30, 37), (0, 1, 2))


@contextlib.contextmanager
def saved(array):
    with tempfile.TemporaryDirectory() as folder:
        np.save(Path(folder, "image.npy"), array)
        yield Path(folder, "image.npy")


def from_file(array, spec, *flags):
    with saved(array) as path:
        return unbroken(spec, "--image", path, *flags)


def submit(client, array, **fields):
    return client.submit({**SOLVE, "medium": upload(client, npy(array))["id"], **fields})


@functools.cache
def lasting():
    """An image whose axes take about half a CPU second each, and its outcome."""
    spec, values = {**SOLVE, "target_error": 1e-9}, (0, 0, 0, 1, 2)
    with saved(labels((32, 32, 32), values)) as path:
        seconds = run(spec, "--image", path, "--threads", 1)["cpu_seconds"]
    array = labels([round(32 * (1.5 / seconds)**(1 / 3))] * 3, values)
    return array, from_file(array, spec)


def submit_lasting(client, **fields):
    return submit(client, lasting()[0], target_error=1e-9, **fields)


@pytest.fixture(scope="module", params=["mirror", "periodic"])
def reference(request):
    spec = {**SOLVE, "boundary": request.param}
    return spec, from_file(PORES, spec, "--threads", 1)


def test_any_number_of_threads_and_the_daemon(api, reference):
    spec, expected = reference
    assert from_file(PORES, spec, "--threads", 7) == expected
    job = submit(api, PORES, **spec)
    assert outcome(api, job) == expected
    assert api.run(job["spec"])["result"] == expected[0]
    assert api.sizes(job) == expected[2] == []


@pytest.mark.cpu
def test_every_cpu_path(reference, cpu):
    spec, expected = reference
    assert from_file(PORES, spec, "--cpu", cpu) == expected


def test_the_series_bounds_each_axis_at_every_iteration(reference):
    result, series, _ = reference[1]
    assert [row["seq"] for row in series] == list(range(1, len(series) + 1))
    for axis in result["axes"]:
        rows = [row for row in series if row["axis"] == axis["axis"]]
        assert [row["iteration"] for row in rows] == list(range(1, len(rows) + 1))
        assert rows[-1]["conductivity"] == axis["conductivity"]
        for row in rows:
            assert abs(row["conductivity"] - axis["conductivity"]) <= row["conductivity_error"]


def test_the_estimate_and_the_time_left_show_before_the_first_axis_ends(daemon):
    final = lasting()[1][0]
    job = until(daemon.client, submit_lasting(daemon.client), lambda now: now["result"], "a result")
    progress, result = job["progress"], job["result"]
    assert (progress["done"], progress["total"]) == (0, 3) and progress["eta_seconds"] > 0
    assert result["axes"][0]["conductivity"] > 0 and result["axes"][2]["conductivity"] is None
    assert abs(result["conductivity"] - final["conductivity"]) <= result["conductivity_error"]
    assert daemon.client.act(job, "cancel")["result"]["axes"][0]["conductivity"] > 0
    until(daemon.client, job, lambda _: metric(daemon.client, "percwalk_walk_memory_bytes") == 0,
          "its memory to be given back")


def test_pause_and_kill_lose_one_axis_at_most(daemon):
    client = daemon.client
    job = until(client, submit_lasting(client), lambda now: now["result"], "a result")
    assert client.act(job, "pause")["state"] == "paused"
    client.act(job, "resume")
    before = advanced(client, job)
    daemon.kill()
    daemon.threads = 5
    daemon.start()
    assert client.job(job)["progress"]["done"] >= before["progress"]["done"] > 0
    assert outcome(client, job) == lasting()[1]


def test_it_shares_the_threads_with_walks(daemon):
    client = daemon.client
    endless = client.submit(ENDLESS)
    job = until(client, submit_lasting(client), lambda now: now["result"], "a result")
    client.run(SMALL)
    assert client.job(job)["state"] == "running"
    advanced(client, endless, client.job(endless)["progress"]["done"])
    assert client.wait(job)["result"] == lasting()[1][0]


def test_the_server_says_what_fits_and_a_refusal_points_to_walks(start_daemon):
    client = start_daemon("--memory", "12M").client
    rule = client.get("/v1/server").json["solving"]
    array = np.kron(labels((50, 8, 8), (0, 1)), np.ones((8, 8, 8), np.uint8))
    per_voxel = rule["bytes_per_voxel"] + array.mean() * rule["bytes_per_conducting_voxel"]
    pages = int((rule["memory_bytes"] - rule["base_bytes"]) / per_voxel / 64**2)
    spec = {**SOLVE, "medium": upload(client, npy(array))["id"], "axes": [0]}

    def cropped(stop):
        return {**spec, "crop": [[0, stop], [0, 64], [0, 64]]}

    problem = client.post("/v1/jobs", cropped(pages + 1), expect=422).json
    assert problem["field"] == "method" and '"method": "walk"' in problem["detail"]
    client.act(client.submit(cropped(pages)), "cancel")

    # Those that cannot fit together take turns.
    study = client.run_study({"spec": cropped(pages * 2 // 3), "vary": {"phases.1": [1, 2, 4]}})
    first, _, last = (row["conductivity_0"] for row in study["table"])
    assert last == pytest.approx(4 * first, rel=2e-4)


def test_noise_that_outgrows_the_guess_fails_within_the_limit_and_points_to_walks(start_daemon):
    client = start_daemon("--memory", "7M").client
    job = client.wait(submit(client, labels((64, 64, 64), (0, 0, 1))), state="failed")
    assert '"walk"' in job["error"]


def test_a_study_varies_the_method(api):
    spec = {**SOLVE, "medium": upload(api, npy(PORES[:6, :6, :6]))["id"], "target_error": 0.03}
    study = api.run_study({"spec": {**spec, "seed": 1}, "vary": {"method": ["walk", "solve"]}})
    walk, solve = study["table"]
    assert abs(walk["conductivity"] - solve["conductivity"]) <= \
        4 * walk["conductivity_error"] + solve["conductivity_error"]


@pytest.mark.parametrize("changes, field, says", [
    ({"walk_time": 100}, "walk_time", 'is for "method": "walk"'),
    ({"laps": 2}, "laps", "leave it out"),
    ({"clusters": 100}, "clusters", "target_error"),
    ({"sets": 2}, "sets", "the same answer"),
    ({"size": 8}, "size", "lattice jobs"),
    ({"executor": "slurm"}, "executor", "one machine"),
    ({"target_error": 1e-11}, "target_error", "1e-10"),
    ({"method": "walk", "target_error": 1e-8}, "target_error", "1e-6"),
    ({"method": "walk", "fields": True}, "fields", 'is for "method": "solve"'),
    ({"fields": "yes"}, "fields", "true or false"),
    ({"axes": [3]}, "axes", "0, 1 and 2"),
    ({"axes": [0, 2]}, "axes", "none past 1"),
    ({"phases": {"0-2": [1, 1, 10]}}, "phases", "2 for its shape of 30 x 37, not 3"),
    ({"phases": {"0-2": [1, -1]}}, "phases", "0 or more"),
    ({"phases": {"0-2": [1, 1e-13]}}, "phases", "differ by more"),
    ({"phases": {"0-2": [0, 0]}}, "phases", "nothing conducts"),
    ({"method": "walk", "phases": {"0-2": [1, 10]}}, "phases", 'is for "method": "solve"')])
def test_refusals_name_the_field(api, changes, field, says):
    spec = {**SOLVE, "medium": upload(api, npy(PORES[0]))["id"], **changes}
    problem = api.post("/v1/jobs", spec, expect=422).json
    assert problem["field"] == field and says in problem["detail"]


def test_it_has_no_extension_or_shards_and_run_minds_its_memory(api, tmp_path):
    job = api.wait(submit(api, PORES[0]))
    problem = api.post(f"/v1/jobs/{job['id']}/extend", {"clusters": 10}, expect=409).json
    assert "smaller target_error" in problem["detail"]

    np.save(tmp_path / "image.npy", PORES)
    for flags, says in ((["--shard", "1/3"], "no shards"), (["--memory", "1M"], '"walk"')):
        done = percwalk("run", "-", "--image", tmp_path / "image.npy", *flags,
                        stdin=json.dumps(SOLVE), expect=2)
        assert says in done.stderr
    assert run(SOLVE, "--image", tmp_path / "image.npy")["spec"]["target_error"] == 1e-4
