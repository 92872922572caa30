"""What the benchmarks share: running a command to see what it used, and printing a table."""

import json
import os
import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any

Json = dict[str, Any]
Row = tuple[str, str, str, bool]  # what, measured, target, met


@dataclass
class Run:
    """What a command printed, and what it used."""

    output: Json
    seconds: float  # of CPU
    wall_seconds: float
    peak_bytes: int

    @property
    def result(self) -> Json:
        return dict(self.output["result"])

    @property
    def moves_per_second(self) -> float:
        return float(self.result["walks"] * self.result["mean_moves"] / self.seconds)


def measure(command: list[Any], stdin: str = "") -> Run:
    start = time.perf_counter()
    with subprocess.Popen([str(word) for word in command], stdin=subprocess.PIPE,
                          stdout=subprocess.PIPE, text=True) as process:
        assert process.stdin and process.stdout
        process.stdin.write(stdin)
        process.stdin.close()
        text = process.stdout.read()
        _, status, usage = os.wait4(process.pid, 0)
    if status != 0:
        sys.exit(f"{command[0]} failed")
    return Run(json.loads(text), usage.ru_utime + usage.ru_stime, time.perf_counter() - start,
               usage.ru_maxrss * 1024)


def cpu_paths() -> list[str]:
    flags = Path("/proc/cpuinfo").read_text().split()
    return ["portable", *[path for path, flag in (("avx2", "avx2"), ("avx512", "avx512bw"))
                          if flag in flags]]


def report(rows: list[Row]) -> int:
    """Prints the rows as Markdown. Returns the exit status: 1 if a target was missed."""
    print("| What | Measured | Target | Met |\n|---|---|---|---|")
    for what, measured, target, met in rows:
        print(f"| {what} | {measured} | {target} | {'yes' if met else 'NO'} |")
    return 0 if all(row[-1] for row in rows) else 1
