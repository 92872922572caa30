"""Nothing is lost to kills, crashes, a full disk or a lack of memory."""

import ctypes
import http.client
import random
import resource
import signal
import subprocess
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from harness import DEADLINE, ENDLESS, SMALL, wait_until
from preload import preload
from workload import advanced, busy_threads, lasting, metric, outcome, unbroken, until

CUT_OFF = (OSError, http.client.HTTPException)


class Load(threading.Thread):
    """Submits jobs and reads their series until stopped, bearing with a daemon that vanishes."""

    def __init__(self, client, specs):
        super().__init__()
        self.client, self.specs = client, specs
        self.acknowledged = []  # (id, index of the spec)
        self.seen = {}  # each job's series, as far as it was read
        self.stopping = threading.Event()

    def run(self):
        while not self.stopping.wait(0.01):
            try:
                self.step()
            except CUT_OFF:
                continue

    def step(self):
        unended = self.client.get("/v1/jobs", state="queued,running", expect=200).json["jobs"]
        if len(unended) < 4:
            count = len(self.acknowledged)
            which = count % len(self.specs)
            reply = self.client.post("/v1/jobs", self.specs[which],
                                     headers={"Idempotency-Key": str(count)})
            self.acknowledged.append((reply.json["id"], which))
        for job in unended:
            rows = self.seen.setdefault(job["id"], [])
            rows += self.client.series(job, after=len(rows))


@pytest.mark.slow
def test_100_kills_at_random_moments_under_load(daemon):
    client = daemon.client
    specs = [SMALL, lasting(0.05, seed=2), lasting(0.3, seed=3, sets=3)]
    expected = [unbroken(spec) for spec in specs]
    witness = client.submit(ENDLESS)
    load = Load(client, specs)
    moments = random.Random(100)
    load.start()
    try:
        for _ in range(100):
            count = len(load.acknowledged)
            if count < len(specs):
                wait_until(lambda: len(load.acknowledged) > count, "a submission")
            time.sleep(moments.uniform(0, 0.3))  # the moment of the kill; nothing waits on it
            daemon.kill()
            daemon.start()
        assert load.is_alive()
    finally:
        load.stopping.set()
        load.join()

    assert client.act(witness, "pause")["state"] == "paused", "kills must not fail a job"
    for job, which in load.acknowledged:
        assert outcome(client, job) == expected[which]
    for job, rows in load.seen.items():
        assert client.series(job)[:len(rows)] == rows
    # A retried submission made no second job; the very last may have gone unanswered.
    stored = len(client.get("/v1/jobs", limit=1000, expect=200).json["jobs"])
    assert stored - 1 - len(load.acknowledged) in (0, 1)


@pytest.mark.no_sanitizer
def test_a_job_that_keeps_crashing_the_daemon_is_failed(start_daemon):
    daemon = start_daemon(threads=1, rlimits={resource.RLIMIT_CORE: 0})
    client = daemon.client
    culprit = client.submit({**ENDLESS, "priority": 1})
    advanced(client, culprit)
    waiting = client.submit(SMALL)
    for _ in range(3):
        done = client.job(culprit)["progress"]["done"]
        assert advanced(client, culprit, done)["state"] == "running"
        thread = wait_until(lambda: busy_threads(daemon), "a walking thread")[0]
        ctypes.CDLL(None).tgkill(daemon.process.pid, int(thread.name), signal.SIGSEGV)
        assert daemon.process.wait(DEADLINE) == -signal.SIGSEGV
        daemon.start()

    failed = client.wait(culprit, "failed")
    assert "crashed" in failed["error"] and failed["result"]["walks"] > 0
    client.wait(waiting)


def limit_file_size(daemon, size):
    resource.prlimit(daemon.process.pid, resource.RLIMIT_FSIZE, (size, resource.RLIM_INFINITY))


def failed_writes(client):
    return metric(client, "percwalk_store_failed_writes_total")


def check_full_disk(client, fill, make_room):
    earlier = client.run(SMALL)
    spec = lasting(1)
    job = client.submit(spec)
    blocker = client.submit({**ENDLESS, "priority": 1})  # holds the job back until it is paused
    advanced(client, blocker)
    fill()

    def refused():
        reply = client.post("/v1/jobs", SMALL)
        return reply.status != 201 and reply

    refusal = wait_until(refused, "the disk to be full")
    assert refusal.status == 507 and "full" in refusal.json["detail"]
    failures = failed_writes(client)
    wait_until(lambda: failed_writes(client) > failures, "a checkpoint to fail")
    stuck = client.job(blocker)
    assert stuck["state"] == "running" and client.series(blocker)
    assert client.job(earlier) == earlier

    make_room()
    advanced(client, blocker, stuck["progress"]["done"])
    cancelled = client.act(blocker, "cancel")
    rows = client.series(blocker)
    assert [row["seq"] for row in rows] == list(range(1, len(rows) + 1))
    assert rows[-1]["walks"] == cancelled["result"]["walks"]
    assert outcome(client, job) == unbroken(spec)
    client.run(SMALL)


def test_a_disk_that_takes_no_more_writes(daemon):
    check_full_disk(daemon.client, lambda: limit_file_size(daemon, 0),
                    lambda: limit_file_size(daemon, resource.RLIM_INFINITY))


@pytest.mark.slow
def test_a_file_system_that_is_really_full(start_daemon, tmp_path):
    """The daemon gets a small file system of its own, in a mount namespace that goes with it."""
    mount = ["unshare", "--map-root-user", "--mount", "sh", "-c",
             'mount -t tmpfs -o size=8m none "$0" && exec "$@"', tmp_path]
    if subprocess.run([*mount, "true"], capture_output=True).returncode != 0:
        pytest.skip("this user may not make a mount namespace")
    daemon = start_daemon(wrapper=mount)
    ballast = Path(f"/proc/{daemon.process.pid}/root{tmp_path}/ballast")

    def fill():
        with pytest.raises(OSError, match="No space"):
            ballast.write_bytes(bytes(8 << 20))

    check_full_disk(daemon.client, fill, ballast.unlink)


@pytest.mark.slow
def test_a_job_that_ends_on_a_full_disk_is_stored_once_there_is_room(daemon):
    client = daemon.client
    spec = lasting(0.5)
    job = client.submit(spec)
    limit_file_size(daemon, 0)
    wait_until(lambda: failed_writes(client) > 0 and not busy_threads(daemon), "the walking to end")
    assert client.job(job)["state"] in ("queued", "running")
    limit_file_size(daemon, resource.RLIM_INFINITY)
    assert outcome(client, job) == unbroken(spec)


@pytest.mark.no_sanitizer
@pytest.mark.slow
def test_a_failed_allocation_fails_one_request_or_job(start_daemon, tmp_path):
    daemon = start_daemon(env={**preload("allocation", tmp_path), "FAIL_ONE_IN": "400"})
    client = daemon.client
    expected = unbroken(SMALL)
    jobs, statuses = [], set()

    daemon.process.send_signal(signal.SIGUSR1)
    for _ in range(500):
        try:
            reply = client.post("/v1/jobs", SMALL)
            statuses.add(reply.status)
            if reply.status == 201:
                jobs.append(reply.json["id"])
                for path in ("", "/series", "/times"):
                    statuses.add(client.get(f"/v1/jobs/{jobs[-1]}{path}").status)
            statuses.add(client.get("/v1/jobs", limit=3).status)
        except CUT_OFF:
            assert daemon.running, daemon.log
    daemon.process.send_signal(signal.SIGUSR2)

    assert statuses == {200, 201, 503}
    for job in jobs:
        ended = client.wait(job, None)
        if ended["state"] == "failed":
            assert "memory" in ended["error"]
        else:
            assert outcome(client, job) == expected
    assert outcome(client, client.submit(SMALL)) == expected


@pytest.mark.no_sanitizer
def test_under_a_cap_on_the_address_space(start_daemon):
    client = start_daemon(rlimits={resource.RLIMIT_AS: 200 << 20}).client
    greedy = client.submit({"dimension": 3, "p": 1, "walk_time": 1e9, "clusters": 2})
    assert "memory" in client.wait(greedy, "failed")["error"]
    assert outcome(client, client.submit(SMALL)) == unbroken(SMALL)


def test_sigterm_answers_waiting_polls_and_loses_no_stored_work(daemon):
    client = daemon.client
    job = client.submit(ENDLESS)
    slow = client.submit({"dimension": 3, "r": 0.5, "walk_time": 1e12, "clusters": 5})
    until(client, slow, lambda now: now["state"] == "running", "the long walks")
    before = advanced(client, job)
    with ThreadPoolExecutor(5) as polls:
        replies = [polls.submit(client.get, f"/v1/jobs/{job['id']}", wait=60) for _ in range(5)]
        wait_until(lambda: metric(client, "percwalk_http_polls_waiting") == 5, "the polls to wait")
        daemon.process.send_signal(signal.SIGTERM)
        assert daemon.process.wait(5) == 0
        assert {reply.result().status for reply in replies} <= {200, 503}

    daemon.start()
    after = client.job(job)
    assert after["state"] == "running" and after["progress"]["done"] >= before["progress"]["done"]
    advanced(client, job, after["progress"]["done"])
