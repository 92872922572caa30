#!/usr/bin/python3
"""The time from starting the daemon to its first list of jobs, with few stored jobs and with many.

Prints a table, and exits with 1 if it is twice as long with many, after a stop or after a kill.
The stores hold copies of one small job, and a file in fields/ for every tenth.
"""

import argparse
import contextlib
import http.client
import json
import re
import signal
import sqlite3
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from measure import Row, report

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "api"))
from harness import BINARY, Daemon, wait_until  # noqa: E402

TINY = {"dimension": 2, "walk_time": 10, "clusters": 10, "seed": 1}
FEW = 100
JOBS_BEFORE_THE_END = 20  # which leave a log to recover after a kill


def copy_rows(database: sqlite3.Connection, table: str, key: str, count: int) -> None:
    columns = [row[1] for row in database.execute(f"PRAGMA table_info({table})")]
    made = {key: "n", "id": "'a' || substr(lower(hex(randomblob(8))), 2)"}
    database.execute(
        f"WITH RECURSIVE numbers(n) AS (VALUES (2) UNION ALL SELECT n + 1 FROM numbers WHERE n < ?)"
        f" INSERT INTO {table} SELECT {', '.join(made.get(name, name) for name in columns)}"
        f" FROM numbers CROSS JOIN {table} WHERE {key} = 1", (count,))


def make_store(data: Path, count: int) -> Path:
    with Daemon(data) as daemon:
        daemon.client.run(TINY)
    (data / "fields").mkdir()
    with contextlib.closing(sqlite3.connect(data / "percwalk.db")) as database:
        database.executescript("PRAGMA journal_mode = OFF; PRAGMA cache_size = -100000")
        copy_rows(database, "jobs", "number", count)
        for table in ("results", "checkpoints", "series"):
            copy_rows(database, table, "job", count)
        database.commit()
        database.execute("PRAGMA journal_mode = WAL")
        for job, in database.execute("SELECT id FROM jobs WHERE number % 10 = 0"):
            (data / f"fields/{job}-flux-0.npy").touch()
    return data


def time_start(data: Path, ending: signal.Signals) -> float:
    start = time.perf_counter()
    with subprocess.Popen([BINARY, "serve", "--listen", "127.0.0.1:0", "--data", data],
                          stderr=subprocess.PIPE, text=True) as process:
        assert process.stderr
        address = next(filter(None, (re.search(r"http://(\S+)", line) for line in process.stderr)))
        connection = http.client.HTTPConnection(address[1])
        connection.request("GET", "/v1/jobs?limit=10")
        listed = json.load(connection.getresponse())
        seconds = time.perf_counter() - start
        assert len(listed["jobs"]) == 10
        for _ in range(JOBS_BEFORE_THE_END):
            connection.request("POST", "/v1/jobs", json.dumps(TINY))
            job = json.load(connection.getresponse())
            connection.request("GET", f"/v1/jobs/{job['id']}?wait=60")
            connection.getresponse().read()
        process.send_signal(ending)
        process.stderr.read()
    return seconds


def time_check(data: Path) -> Row:
    with Daemon(data) as daemon:
        found = wait_until(lambda: re.search(r"is sound; .* ([\d.]+ s)", daemon.log), "the check")
    size = (data / "percwalk.db").stat().st_size
    return f"the check that follows, of {size / 1e9:.2f} GB", found[1], "", True


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__,
                                     formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--jobs", type=int, default=100000, help="how many to store")
    parser.add_argument("--repeats", type=int, default=9, help="of each start")
    options = parser.parse_args()

    rows = []
    with tempfile.TemporaryDirectory() as folder:
        stores = [make_store(Path(folder, str(count)), count) for count in (FEW, options.jobs)]
        for ending in (signal.SIGTERM, signal.SIGKILL):
            pairs = [[time_start(data, ending) for data in stores]
                     for _ in range(1 + options.repeats)][1:]
            few, many = (1000 * statistics.median(column) for column in zip(*pairs))
            rows.append((f"start after {ending.name}: {FEW} and {options.jobs} jobs",
                         f"{few:.1f}, {many:.1f} ms ({many / few:.2f}x)", "< 2x", many < 2 * few))
        rows.append(time_check(stores[1]))
    return report(rows)


if __name__ == "__main__":
    sys.exit(main())
