"""A job that gets the daemon killed for its memory is failed, and no other job ever is."""

import os
import time
from pathlib import Path

import pytest

from harness import ENDLESS, wait_until
from workload import advanced, lasting, outcome, unbroken

pytestmark = pytest.mark.no_sanitizer  # which inflates a process

MIB = 1 << 20

# Each walk takes about 70 MiB, and a fifth of a second.
HUNGRY = {"dimension": 3, "p": 1, "walk_time": 10000, "clusters": 10**6, "seed": 1}
GREEDY = {**HUNGRY, "walk_time": 1e9}
STEADY = {"dimension": 2, "method": "solve", "size": 1024, "clusters": 10**6, "seed": 1}


def resident(daemon):
    pages = Path(f"/proc/{daemon.process.pid}/statm").read_text().split()[1]
    return int(pages) * os.sysconf("SC_PAGESIZE")


def kills_until_failed(daemon, limit, job):
    """As a supervisor might, kills the daemon above a size and restarts it. Returns how often."""
    kills = 0
    while daemon.client.job(job)["state"] != "failed":
        for _ in range(50):
            if resident(daemon) > limit:
                daemon.kill()
                kills += 1
                assert kills < 40, daemon.log
                daemon.start()
            time.sleep(0.002)
    return kills


def kill_at(daemon, size):
    wait_until(lambda: resident(daemon) > size, "the daemon to grow")
    daemon.kill()
    daemon.start()


@pytest.mark.slow
def test_only_the_job_that_takes_the_memory_is_failed(start_daemon):
    daemon = start_daemon("--memory", "8G")
    client, spec = daemon.client, lasting(0.5)
    small, large = client.submit(ENDLESS), client.submit(STEADY)
    advanced(client, large)
    finite, guilty = client.submit(spec), client.submit(GREEDY)

    assert kills_until_failed(daemon, 150 * MIB, guilty) >= 4
    for job in (small, large):
        advanced(client, job, client.job(job)["progress"]["done"])
        client.act(job, "cancel")
    assert outcome(client, finite) == unbroken(spec)


@pytest.mark.slow
def test_the_failed_job_keeps_its_result_and_can_carry_on(start_daemon):
    daemon = start_daemon("--memory", "8G", threads=1)
    client = daemon.client
    job = client.submit(HUNGRY)
    before = advanced(client, job, 1)

    kills_until_failed(daemon, 60 * MIB, job)
    failed = client.job(job)
    assert "killed" in failed["error"] and "--memory" in failed["error"]
    assert failed["result"]["walks"] >= before["result"]["walks"]
    client.act(job, "extend", {"clusters": HUNGRY["clusters"]})
    advanced(client, job, failed["progress"]["done"])


@pytest.mark.slow
def test_jobs_that_are_too_much_only_together_take_turns(start_daemon):
    daemon = start_daemon("--memory", "8G", threads=1)
    client = daemon.client
    jobs = [client.submit({**HUNGRY, "seed": seed}) for seed in (1, 2)]

    def waiting_for():
        return "".join(client.job(job)["progress"]["waiting_for"] or "" for job in jobs)

    while not waiting_for():
        kill_at(daemon, 110 * MIB)
    for job in jobs * 2:
        advanced(client, job, client.job(job)["progress"]["done"])
    assert "memory" in wait_until(waiting_for, "a job to wait")


@pytest.mark.slow
def test_an_operators_kills_do_not_fail_a_job_that_is_growing(start_daemon):
    daemon = start_daemon("--memory", "8G", threads=1)
    job = daemon.client.submit(GREEDY)
    for _ in range(10):
        time.sleep(0.3)  # the moment of the kill; nothing waits on it
        daemon.kill()
        daemon.start()
    assert daemon.client.act(job, "pause")["state"] == "paused"
