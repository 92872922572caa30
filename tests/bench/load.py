#!/usr/bin/python3
"""The API under load, on loopback, while every thread walks.

Prints a table, and exits with 1 if a target is missed:
  - polling clients see no errors, and a 99th percentile under 20 ms;
  - a poll or a list page costs at most twice as much with many stored jobs as with 100;
  - the daemon's memory stays flat while it runs those jobs;
  - deleting them all in one request holds up no poll for over 2% of the time that it takes.
"""

import argparse
import asyncio
import contextlib
import http.client
import json
import random
import statistics
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any, Iterator

from measure import Row, report

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "api"))
from harness import Daemon, wait_until, wire  # noqa: E402

TINY = {"dimension": 2, "walk_time": 10, "clusters": 10, "seed": 1}
LONG = {"dimension": 3, "walk_time": 1e5, "clusters": 1e9, "sets": 4, "seed": 1}
FEW = 100
FLAT_MIB = 4  # growth that counts as flat: SQLite's page cache alone may take 2 MiB


class Connection:
    """A kept-alive connection that, unlike the tests' client, spends no time checking replies."""

    def __init__(self, daemon: Daemon) -> None:
        self.http = http.client.HTTPConnection(*daemon.client.address)

    def send(self, method: str, path: str, body: Any = None) -> bytes:
        self.http.request(method, path, None if body is None else json.dumps(body).encode())
        response = self.http.getresponse()
        content = response.read()
        if response.status >= 300:
            raise RuntimeError(f"{method} {path}: {content!r}")
        return content

    def time(self, path: str) -> float:
        """Times a read of the store: no two targets are the same, so none is in the cache."""
        start = time.perf_counter()
        self.send("GET", f"{path}{'&' if '?' in path else '?'}_={start}")
        return time.perf_counter() - start


@contextlib.contextmanager
def walking(daemon: Daemon) -> Iterator[str]:
    """Keeps all the daemon's threads busy, with a job whose path it yields."""
    api = daemon.client
    job = api.submit(LONG)
    api.series(job, wait=60)
    wait_until(lambda: wire.metric(api, "percwalk_threads_busy")
               == wire.metric(api, "percwalk_threads"), "every thread to walk")
    yield f"/v1/jobs/{job['id']}"
    api.act(job, "cancel")


async def poll(address: tuple[str, int], job: str, interval: float, end: float,
               chance: random.Random) -> list[float]:
    """Polls as a dashboard does. A request is timed from when it was due, so a stall counts."""
    await asyncio.sleep(chance.uniform(0, interval))
    reader, writer = await asyncio.open_connection(*address)
    latencies, seq, due = [], 0, time.perf_counter()
    while due < end:
        await asyncio.sleep(due - time.perf_counter())
        path = chance.choice([job, f"{job}/series?after={seq}", f"{job}/times", "/v1/jobs"])
        writer.write(wire.head("GET", path))
        head = await reader.readuntil(b"\r\n\r\n")
        body = await reader.readexactly(int(head.split(b"Content-Length: ")[1].split()[0]))
        latencies.append(time.perf_counter() - due)
        if not head.startswith(b"HTTP/1.1 200"):
            raise RuntimeError(f"GET {path}: {body!r}")
        if "series" in path:
            seq += body.count(b'"seq"')
        due += interval
    writer.close()
    return latencies


def measure_polling(daemon: Daemon, options: argparse.Namespace) -> list[Row]:
    async def crowd(job: str) -> list[Any]:
        end = time.perf_counter() + options.seconds
        return await asyncio.gather(
            *(poll(daemon.client.address, job, options.interval, end, random.Random(number))
              for number in range(options.clients)), return_exceptions=True)

    with walking(daemon) as job:
        outcomes = asyncio.run(crowd(job))
    errors = sum(isinstance(outcome, BaseException) for outcome in outcomes)
    times = [1000 * each for outcome in outcomes if isinstance(outcome, list) for each in outcome]
    p99 = statistics.quantiles(times, n=100)[-1]
    return [(f"{options.clients} clients, {len(times) / options.seconds:.0f} requests/s: errors",
             str(errors), "0", errors == 0),
            ("  99th percentile", f"{p99:.1f} ms (median {statistics.median(times):.1f}, "
             f"worst {max(times):.1f})", "< 20 ms", p99 < 20)]


def fill(daemon: Daemon, count: int) -> None:
    """Runs that many small jobs to their ends, each from a request of its own."""
    connection = Connection(daemon)
    for first in range(0, count, FEW):
        jobs = [json.loads(connection.send("POST", "/v1/jobs", {**TINY, "name": f"batch {first}"}))
                for _ in range(min(FEW, count - first))]
        for job in jobs:
            connection.send("GET", f"/v1/jobs/{job['id']}?wait=600")


def measure_memory(daemon: Daemon, jobs: int) -> list[Row]:
    def resident() -> float:
        return float(wire.metric(daemon.client, "process_resident_memory_bytes")) / 2**20

    start, early = time.perf_counter(), jobs // 10
    fill(daemon, early)
    before = resident()
    fill(daemon, jobs - early)
    after, rate = resident(), jobs / (time.perf_counter() - start)
    return [(f"memory after {early} and {jobs} jobs ({rate:.0f} jobs/s)",
             f"{before:.1f}, {after:.1f} MiB", f"< +{FLAT_MIB} MiB", after - before < FLAT_MIB)]


def read_paths(daemon: Daemon) -> dict[str, str]:
    page = daemon.client.get("/v1/jobs", state="succeeded", limit=10).json
    job = f"/v1/jobs/{page['jobs'][0]['id']}"
    return {"poll": job, "series": f"{job}/series", "first page": "/v1/jobs",
            "later page": f"/v1/jobs?after={page['next']}",
            "page by state": "/v1/jobs?state=failed",
            "page by owner": "/v1/jobs?owner=local&state=succeeded",
            "page by name": "/v1/jobs?name=batch+0", "usage": "/v1/usage", "metrics": "/metrics"}


def measure_growth(small: Daemon, large: Daemon, options: argparse.Namespace) -> list[Row]:
    """Asks the two daemons in turn, so that whatever else the machine does affects both alike."""
    rows = []
    with walking(small), walking(large):
        few, many = Connection(small), Connection(large)
        for (what, here), there in zip(read_paths(small).items(), read_paths(large).values()):
            pairs = [(few.time(here), many.time(there)) for _ in range(options.repeats)]
            before, after = (1000 * statistics.median(column) for column in zip(*pairs))
            rows.append((f"{what}: {FEW} and {options.jobs} jobs",
                         f"{before:.2f}, {after:.2f} ms ({after / before:.2f}x)", "<= 2x",
                         after <= 2 * before))
    return rows


def measure_deleting(daemon: Daemon) -> list[Row]:
    request = {"action": "delete", "ended_before": "2999-01-01"}
    other, waits, start = Connection(daemon), [], time.perf_counter()
    with ThreadPoolExecutor(1) as pool:
        reply = pool.submit(Connection(daemon).send, "POST", "/v1/jobs/bulk", request)
        while not reply.done():
            waits.append(other.time("/healthz"))
    seconds, count = time.perf_counter() - start, json.loads(reply.result())["count"]
    return [(f"deleting {count} jobs in {seconds:.1f} s: worst poll",
             f"{1000 * max(waits):.0f} ms ({max(waits) / seconds:.1%})", "< 2%",
             max(waits) < 0.02 * seconds)]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__,
                                     formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--clients", type=int, default=200)
    parser.add_argument("--interval", type=float, default=0.25, help="seconds between polls")
    parser.add_argument("--seconds", type=float, default=20, help="how long the clients poll")
    parser.add_argument("--jobs", type=int, default=100000, help="how many to store")
    parser.add_argument("--repeats", type=int, default=300, help="of each timed read")
    options = parser.parse_args()

    with (tempfile.TemporaryDirectory() as folder,
          Daemon(Path(folder, "small"), threads=None) as small,
          Daemon(Path(folder, "large"), threads=None) as large):
        fill(small, FEW)
        rows = measure_polling(small, options)
        rows += measure_memory(large, options.jobs)
        rows += measure_growth(small, large, options)
        rows += measure_deleting(large)

    return report(rows)


if __name__ == "__main__":
    sys.exit(main())
