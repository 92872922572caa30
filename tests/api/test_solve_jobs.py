"""A solved lattice is a job like any other: the same bits however it is run, and clear refusals."""

import functools
import json
import re
import tempfile
from pathlib import Path

import pytest

from harness import percwalk, run
from workload import advanced, metric

SOLVE = {"method": "solve", "dimension": 2, "percolation": "bond", "seed": 3}
SPECS = {
    "insulator": {"dimension": 3, "size": [3, 6, 10], "clusters": 60, "sets": 3},
    "superconductor": {"limit": "superconductor", "dimension": 3, "size": [4, 6], "clusters": 40},
    "two components": {"r": 0.01, "percolation": "site", "size": 12, "clusters": 50},
    "target": {"lattice": "triangular", "size": 9, "target_error": 0.02},
}


def unbroken(spec, *flags):
    """The result, series and sizes of `percwalk run`."""
    with tempfile.TemporaryDirectory() as folder:
        series, sizes = Path(folder, "series.json"), Path(folder, "sizes.json")
        result = run(spec, "--series", series, "--sizes", sizes, *flags)["result"]
        return result, json.loads(series.read_text()), json.loads(sizes.read_text())


def outcome(client, job):
    return client.wait(job)["result"], client.series(job), client.sizes(job)


@functools.cache
def lasting():
    """A spec that takes about a second and a half, and its outcome."""
    spec = {**SOLVE, "size": [16, 32], "clusters": 50, "sets": 2}
    while (seconds := run(spec)["cpu_seconds"]) < 0.1:
        spec["clusters"] *= 4
    spec["clusters"] = round(spec["clusters"] * 1.5 / seconds)
    return spec, unbroken(spec)


@pytest.fixture(scope="module", params=SPECS)
def reference(request):
    spec = {**SOLVE, **SPECS[request.param]}
    expected = unbroken(spec, "--threads", 1)
    assert expected[0]["samples"] > 0 and expected[1] and expected[2]
    return spec, expected


def test_any_number_of_threads_and_the_daemon(api, reference):
    spec, expected = reference
    assert unbroken(spec, "--threads", 7) == expected
    job = api.submit(spec)
    assert job["progress"]["stage"] == 0
    assert outcome(api, job) == expected
    assert api.run(job["spec"])["result"] == expected[0]


@pytest.mark.cpu
def test_every_cpu_path(reference, cpu):
    spec, expected = reference
    assert unbroken(spec, "--cpu", cpu) == expected


def test_pause_and_kill_lose_nothing(daemon):
    spec, expected = lasting()
    client = daemon.client
    job = client.submit(spec)
    advanced(client, job)
    paused = client.act(job, "pause")
    assert paused["state"] == "paused" and paused["result"]["samples"] > 0
    client.act(job, "resume")
    daemon.kill()
    daemon.threads = 5
    daemon.start()
    assert client.job(job)["progress"]["done"] >= paused["progress"]["done"]
    assert outcome(client, job) == expected


def test_an_extension_keeps_its_ladder(api):
    job = api.run({**SOLVE, "target_error": 0.1})
    clusters = job["result"]["samples"] + 10
    extended = api.wait(api.act(job, "extend", {"clusters": clusters}))
    assert extended["spec"]["size"] == job["spec"]["size"]
    asked = run({**SOLVE, "size": job["spec"]["size"], "clusters": clusters})
    assert extended["result"] == asked["result"]


def test_shards_merge_to_the_whole(tmp_path):
    spec = {**SOLVE, **SPECS["insulator"]}
    parts = [tmp_path / f"{i}.part" for i in (3, 1, 2)]
    for part in parts:
        percwalk("run", "-", "--shard", f"{part.stem}/3", "--part", part, stdin=json.dumps(spec))
    merged = json.loads(percwalk("merge", *parts, "--sizes", tmp_path / "sizes.json").stdout)
    result, _, sizes = unbroken(spec)
    assert (merged["result"], json.loads((tmp_path / "sizes.json").read_text())) == (result, sizes)


@pytest.mark.parametrize("spec, field, says", [
    ({**SOLVE, "walk_time": 100}, "walk_time", 'is for "method": "walk"'),
    ({**SOLVE, "walk_time": "auto"}, "walk_time", "leave it out"),
    ({**SOLVE, "bias_limit": 0.01}, "bias_limit", "target_error"),
    ({**SOLVE, "ensemble": "all"}, "ensemble", "leave it out"),
    ({**SOLVE, "start": "uniform"}, "start", "leave it out"),
    ({"dimension": 2, "size": 8}, "size", 'is for "method": "solve"'),
    ({"dimension": 2, "limit": "superconductor"}, "limit", "a small r"),
    ({**SOLVE, "method": "guess"}, "method", '"walk" or "solve"'),
    ({**SOLVE, "size": [8, 2.5]}, "size", "whole number"),
    ({**SOLVE, "size": list(range(2, 40))}, "size", "1 to 32"),
    ({**SOLVE, "dimension": 6, "size": 10**9}, "size", "size"),
    ({**SOLVE, "dimension": 1}, "dimension", "2"),
    ({**SOLVE, "lattice": "sierpinski"}, "lattice", "walk"),
    ({**SOLVE, "r": 0.1, "limit": "superconductor"}, "limit", "r"),
])
def test_refusals_name_the_field(api, spec, field, says):
    problem = api.post("/v1/jobs", spec, expect=422).json
    assert problem["field"] == field and says in problem["detail"]


def test_a_solve_has_no_walk_to_show(api):
    job = api.run({**SOLVE, "size": 4, "clusters": 1})
    assert "no walks" in api.get(f"/v1/jobs/{job['id']}/walk", expect=409).json["detail"]


def test_a_size_past_the_memory_is_refused_with_the_largest_that_fits(start_daemon):
    client = start_daemon("--memory", "32M", threads=4).client
    spec = {**SOLVE, "size": [8, 20000], "clusters": 4}
    problem = client.post("/v1/jobs", spec, expect=422).json
    largest = int(re.search(r"the largest size that fits is (\d+)", problem["detail"])[1])
    assert problem["field"] == "size"
    for flags in ([], ["--shard", "1/2"]):
        done = percwalk("run", "-", "--memory", "32M", *flags, stdin=json.dumps(spec), expect=2)
        assert problem["detail"] in done.stderr

    client.post("/v1/jobs", {**spec, "size": largest + 1}, expect=422)
    job = client.submit({**spec, "size": largest})
    while client.job(job)["state"] in ("queued", "running"):
        assert metric(client, "percwalk_walk_memory_bytes") <= 32 << 20
    assert client.job(job)["result"]["samples"] == 4
