"""A job's result, series and times depend on its spec alone."""

import json

import pytest

from harness import CPU_PATHS, SMALL, cpu_paths, percwalk
from workload import advanced, lasting, outcome, unbroken

SPECS = {
    "threshold": {"dimension": 2, "walk_time": 300, "clusters": 700, "sets": 3},
    "two components": {"dimension": 3, "r": 0.1, "walk_time": 100, "clusters": 1500},
    "bonds, all clusters": {"dimension": 3, "percolation": "bond", "ensemble": "all",
                            "walk_time": 200, "clusters": 1500},
    "target": {"dimension": 2, "walk_time": 100, "target_error": 0.015, "sets": 2},
    "auto": {"dimension": 2, "r": 0.5, "walk_time": "auto", "target_error": 0.05},
}


@pytest.fixture(scope="module", params=SPECS)
def reference(request):
    spec = {**SPECS[request.param], "seed": 5}
    expected = unbroken(spec, "--threads", 1)
    assert expected[0]["mean_r2"] > 0 and expected[1] and expected[2]
    return spec, expected


@pytest.mark.parametrize("threads", [2, 7])
def test_run_on_any_number_of_threads(reference, threads):
    spec, expected = reference
    assert unbroken(spec, "--threads", threads) == expected


@pytest.mark.cpu
def test_every_cpu_path(reference, cpu):
    spec, expected = reference
    assert unbroken(spec, "--cpu", cpu) == expected


@pytest.mark.cpu
def test_a_cpu_path_runs_or_is_refused_by_name():
    for cpu in CPU_PATHS:
        supported = cpu in cpu_paths()
        done = percwalk("run", "-", "--cpu", cpu, stdin=json.dumps(SMALL),
                        expect=0 if supported else 2)
        assert supported or f"does not support {cpu}" in done.stderr


@pytest.mark.parametrize("threads, cpu", [(1, "best"), (2, "portable"), (7, "best")])
def test_serve_equals_run(start_daemon, reference, threads, cpu):
    spec, expected = reference
    client = start_daemon("--cpu", cpu, threads=threads).client
    assert outcome(client, client.submit(spec)) == expected


def test_another_seed_gives_other_bits(reference):
    spec, expected = reference
    assert unbroken({**spec, "seed": 6})[0] != expected[0]


def test_kill_in_mid_job(daemon):
    client = daemon.client
    spec = lasting(1.5, sets=2)
    job = client.submit(spec)
    before = advanced(client, job)
    seen = client.series(job)
    daemon.kill()

    daemon.threads = 7
    daemon.start()
    after = client.job(job)
    assert after["progress"]["done"] >= before["progress"]["done"]
    assert after["started_at"] == before["started_at"]
    finished = outcome(client, job)
    assert finished == unbroken(spec)
    assert finished[1][:len(seen)] == seen
