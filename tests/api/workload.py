"""Jobs of a known cost on whatever machine runs the tests, and ways to watch them run."""

import functools
import json
import tempfile
from pathlib import Path

from harness import ENDLESS, run, wait_until


@functools.cache
def _clusters_per_second():
    clusters = 200
    while (seconds := run({**ENDLESS, "clusters": clusters})["cpu_seconds"]) < 0.1:
        clusters *= 4
    return clusters / seconds


def lasting(cpu_seconds, **fields):
    """A spec that takes about so long, however fast the machine and the build are."""
    clusters = cpu_seconds * _clusters_per_second() / fields.get("sets", 1)
    return {**ENDLESS, "clusters": max(10, round(clusters)), **fields}


def unbroken(spec, *flags):
    """The result, series and times of `percwalk run`."""
    with tempfile.TemporaryDirectory() as folder:
        series, times = Path(folder, "series.json"), Path(folder, "times.json")
        result = run(spec, "--series", series, "--times", times, *flags)["result"]
        return result, json.loads(series.read_text()), json.loads(times.read_text())


def outcome(client, job):
    """The same three from a daemon, once the job has succeeded."""
    return client.wait(job)["result"], client.series(job), client.times(job)


def until(client, job, condition, what):
    """The job's document, once it meets the condition."""
    def check():
        document = client.job(job)
        return condition(document) and document

    return wait_until(check, what)


def advanced(client, job, beyond=0):
    """The job's document, once more than `beyond` clusters are stored."""
    return until(client, job, lambda now: now["progress"]["done"] > beyond, "the job to advance")


def metric(client, name):
    lines = client.get("/metrics", expect=200).text.splitlines()
    return float(next(line.split()[1] for line in lines if line.startswith(name + " ")))


def walking_threads(daemon):
    """The /proc folders of the daemon's walking threads."""
    tasks = Path(f"/proc/{daemon.process.pid}/task").iterdir()
    return [task for task in tasks if (task / "comm").read_text().strip() == "walker"]


def thread_status(task):
    """The fields of /proc/.../stat that follow the name: 0 is the state, 16 the niceness."""
    return (task / "stat").read_text().rpartition(")")[2].split()


def busy_threads(daemon):
    return [task for task in walking_threads(daemon) if thread_status(task)[0] == "R"]
