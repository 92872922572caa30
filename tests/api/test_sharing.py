"""How the threads are shared, judged in CPU time, which a loaded machine leaves alone."""

import os

import pytest

from harness import ENDLESS, SMALL, wait_until
from workload import advanced, lasting, thread_status, until, walking_threads

LONG_WALKS = {"dimension": 3, "r": 0.5, "walk_time": 1e12, "clusters": 1000}


def cpu_after_pause(jobs):
    """Pauses each (client, job), which stores its CPU time exactly, and returns those times."""
    return [client.act(job, "pause")["cpu_seconds"] for client, job in jobs]


def cpu_so_far(jobs):
    """The same, leaving them running: a test must not count the head start of its first job."""
    seconds = cpu_after_pause(jobs)
    for client, job in jobs:
        client.act(job, "resume")
    return seconds


def test_owners_get_equal_time_however_many_jobs_they_have(daemon):
    ada, bob = daemon.add_token("ada"), daemon.add_token("bob")
    many = [(ada, ada.submit({**ENDLESS, "priority": 9})) for _ in range(4)]
    one = [(bob, bob.submit(ENDLESS))]
    *adas_before, bobs_before = cpu_so_far(many + one)
    until(*one[0], lambda now: now["cpu_seconds"] > bobs_before + 1.5, "the lone job's share")
    *adas, bobs = cpu_after_pause(many + one)
    assert 0.6 < (sum(adas) - sum(adas_before)) / (bobs - bobs_before) < 1.6


def test_a_higher_priority_takes_all_of_its_owners_time(daemon):
    client = daemon.client
    urgent = client.submit({**ENDLESS, "priority": 1})
    advanced(client, urgent)
    patient = client.submit(SMALL)
    mark = client.job(urgent)["cpu_seconds"]
    until(client, urgent, lambda now: now["cpu_seconds"] > mark + 0.5, "the urgent job")
    assert client.job(patient)["state"] == "queued"
    client.act(urgent, "pause")
    client.wait(patient)


@pytest.mark.parametrize("long_spec", [ENDLESS, LONG_WALKS], ids=["many walks", "long walks"])
def test_a_short_job_passes_the_same_owners_long_one(daemon, long_spec):
    client = daemon.client
    spec = lasting(0.3)
    long = client.submit(long_spec)
    before, = cpu_so_far([(client, long)])
    until(client, long, lambda now: now["state"] == "running", "the long job")
    short = client.run(spec)
    assert client.act(long, "pause")["cpu_seconds"] - before < 3 * short["cpu_seconds"] + 2


def test_a_short_job_passes_a_long_queue_that_stays_on_disk(start_daemon):
    client = start_daemon(threads=1).client
    request = {"spec": ENDLESS, "vary": {"seed": list(range(200))}}
    oldest = client.post("/v1/studies", request, expect=201).json["jobs"][0]
    client.run(SMALL)
    jobs = client.get("/v1/jobs", limit=300, expect=200).json["jobs"]
    assert sum(job["state"] == "running" for job in jobs) <= 8
    assert sum(job["cpu_seconds"] for job in jobs) < 10
    advanced(client, oldest)


@pytest.mark.slow
def test_every_long_job_gets_a_turn_and_the_oldest_gets_half(start_daemon):
    client = start_daemon(threads=1).client
    jobs = [client.submit(ENDLESS) for _ in range(10)]  # more than are held in memory
    for job in reversed(jobs):
        advanced(client, job)
    oldest, *others = cpu_after_pause((client, job) for job in jobs)
    assert 0.7 < oldest / sum(others) < 1.4


def test_a_burst_of_small_jobs_all_end_with_their_own_results(api):
    study = api.run_study({"spec": SMALL, "vary": {"clusters": list(range(1, 61))}})
    assert [row["walks"] for row in study["table"]] == list(range(1, 61))


def test_the_queue_limit_is_each_owners(start_daemon):
    daemon = start_daemon("--max-queued", 2)
    ada, bob = daemon.add_token("ada"), daemon.add_token("bob")
    jobs = [ada.submit(ENDLESS) for _ in range(2)]
    assert "limit is 2" in ada.post("/v1/jobs", SMALL, expect=429).json["detail"]
    bob.run(SMALL)
    ada.act(jobs[0], "cancel")
    ada.run(SMALL)


def test_walks_run_at_a_lower_priority_than_the_api(daemon):
    own = os.getpriority(os.PRIO_PROCESS, daemon.process.pid)

    def nicenesses():
        return [int(thread_status(task)[16]) for task in walking_threads(daemon)]

    assert wait_until(lambda: nicenesses() == [min(19, own + 10)] * 2, "two niced threads")


def test_the_default_thread_count_follows_the_affinity_mask(start_daemon):
    one_cpu = ["taskset", "--cpu-list", str(min(os.sched_getaffinity(0)))]
    assert " 1 thread " in start_daemon(threads=None, wrapper=one_cpu).log
