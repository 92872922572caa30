#!/usr/bin/python3
"""`run --estimate` over what the job then really takes, for a spread of jobs of a few seconds.

The laws' amplitudes were set with the jobs of TUNED in view, and not with those of FRESH. The scans
come from the folder that PERCWALK_TEST_IMAGES names. Exits with 1 if a target is missed.
"""

import argparse
import json
import os
import re
import subprocess
import sys
import time
from pathlib import Path
from typing import Any

from measure import Json, Row, cpu_paths, measure, report

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "api"))
from harness import BINARY  # noqa: E402

AUTO = {"walk_time": "auto"}
SOLVE = {"method": "solve"}
ELECTRODE = {"image": "taufactor_electrode.tiff", "phases": {"0": 1, "1-255": 0}}
FIBRES = {"image": "puma_100_fiberform.tif", "phases": {"0-89": 1, "90-255": 0}}

TUNED: dict[str, Json] = {
    "plane": {"dimension": 2, "walk_time": 1e7, "clusters": 100},
    "short walks": {"dimension": 3, "walk_time": 100, "clusters": 3e5, "sets": 2},
    "graph": {"dimension": 3, "percolation": "bond", "walk_time": 1e8, "clusters": 8},
    "graph, p = 0.7": {"dimension": 2, "p": 0.7, "walk_time": 3e6, "clusters": 16},
    "5D, p = 0.3": {"dimension": 5, "p": 0.3, "walk_time": 1e5, "clusters": 20},
    "mixture": {"dimension": 3, "r": 0.01, "walk_time": 3e6, "clusters": 200},
    "trap": {"dimension": 3, "r": 1e-5, "walk_time": 3e7, "clusters": 40},
    "all clusters, to 1%": {"dimension": 3, "ensemble": "all", "walk_time": 1e4,
                            "target_error": 0.01},
    "auto, r = 10⁻³": {**AUTO, "dimension": 3, "r": 1e-3, "target_error": 0.005},
    "auto, p = 0.65": {**AUTO, "dimension": 2, "p": 0.65, "target_error": 0.015},
    "auto, r = 10⁻⁵": {**AUTO, "dimension": 3, "r": 1e-5, "target_error": 0.05},
    "auto, p = 0.35": {**AUTO, "dimension": 3, "p": 0.35, "clusters": 3000},
    "auto, chain": {**AUTO, "dimension": 1, "r": 0.3, "p": 0.5, "clusters": 2e5},
    "auto, Sierpinski": {**AUTO, "dimension": 2, "lattice": "sierpinski", "percolation": "bond",
                         "level": 6, "clusters": 1e4},
    "solved t, 2D": {**SOLVE, "dimension": 2, "target_error": 0.007},
    "solved t, 5D": {**SOLVE, "dimension": 5, "percolation": "bond", "target_error": 0.03},
    "solved s, 3D": {**SOLVE, "dimension": 3, "limit": "superconductor", "target_error": 0.03},
    "solved, p = 0.7": {**SOLVE, "dimension": 2, "p": 0.7, "target_error": 0.004},
    "one large sample": {**SOLVE, "dimension": 3, "r": 0.01, "size": 128, "clusters": 1},
    "study of r": {"spec": {**AUTO, "dimension": 2, "target_error": 0.02},
                   "vary": {"r": [0.3, 0.1, 0.05, 0.03, 0.01, 0.005, 0.003, 0.001]}},
    "walked fibres": {**FIBRES, "target_error": 0.003},
    "walked electrode": {**ELECTRODE, "target_error": 0.05},
    "solved electrode": {**ELECTRODE, **SOLVE, "axes": [0]},
}

FRESH: dict[str, Json] = {
    "triangular": {"dimension": 2, "lattice": "triangular", "percolation": "bond",
                   "walk_time": 3e5, "target_error": 0.025},
    "4D, p = 0.6": {"dimension": 4, "percolation": "bond", "p": 0.6, "walk_time": 2e4,
                    "clusters": 40},
    "below the threshold": {"dimension": 2, "p": 0.55, "walk_time": 1e5, "clusters": 1500},
    "auto, 4D": {**AUTO, "dimension": 4, "percolation": "bond", "r": 1e-4, "target_error": 0.02},
    "auto, triangular": {**AUTO, "dimension": 2, "lattice": "triangular", "percolation": "bond",
                         "p": 0.39, "target_error": 0.03},
    "solved, 6D": {**SOLVE, "dimension": 6, "size": [4, 6, 8], "target_error": 0.1},
    "solved, r = 10⁻⁴": {**SOLVE, "dimension": 3, "p": 0.2, "r": 1e-4, "target_error": 0.004},
    "study of sizes": {"spec": {**SOLVE, "dimension": 3, "clusters": 100},
                       "vary": {"size": [8, 16, 32, 64, 96, 128]}},
    "walked sample": {"image": "impala_SampleData_2Phase_stack_3d_1bit.tif",
                      "phases": {"0": 0, "1": 1}, "target_error": 0.03},
    "walked, contrast of 100": {"image": "puma_artifib.vtk", "target_error": 0.03,
                                "phases": {"0-127": 0.01, "128-255": 1}},
    "solved, three phases": {**ELECTRODE, **SOLVE, "phases": {"0": 1e-3, "85": 1, "170": 0.1},
                             "crop": [[0, 140]] * 3, "boundary": "periodic"},
}


def run_watched(command: list[Any], request: Json) -> tuple[float, int]:
    """Its CPU seconds and peak bytes. The peak that wait4 gives would be at least Python's own."""
    peak = 0
    with subprocess.Popen([str(word) for word in command], stdin=subprocess.PIPE,
                          stdout=subprocess.DEVNULL, text=True) as process:
        assert process.stdin
        process.stdin.write(json.dumps(request))
        process.stdin.close()
        while not (ended := os.wait4(process.pid, os.WNOHANG))[0]:
            found = re.search(r"VmHWM:\s*(\d+)", Path(f"/proc/{process.pid}/status").read_text())
            peak = int(found[1]) * 1024 if found else peak
            time.sleep(0.02)
    if ended[1] != 0:
        sys.exit(f"{request} failed")
    return ended[2].ru_utime + ended[2].ru_stime, peak


def compare(name: str, job: Json, cpu: str) -> tuple[float, Row]:
    """Also gives the seconds in which the estimate came."""
    request = {key: value for key, value in job.items() if key != "image"}
    request.get("spec", request)["seed"] = 1
    command: list[Any] = [BINARY, "run", "-", "--quiet", "--threads", 1, "--cpu", cpu]
    if "image" in job:
        command += ["--image", Path(os.environ["PERCWALK_TEST_IMAGES"], job["image"])]
    asked = measure([*command, "--estimate"], json.dumps(request))
    seconds, peak = run_watched(command, request)
    told = asked.output
    ratios = told["cpu_seconds"] / seconds, told["memory_bytes"] / peak
    within = told["cpu_seconds_low"] <= seconds <= (told["cpu_seconds_high"] or seconds)
    measured = (f"time {ratios[0]:.2f}× of {seconds:.1f} s{'' if within else ', out of range'}; "
                f"memory {ratios[1]:.2f}× of {peak >> 20} MiB")
    met = all(1 / 3 <= ratio <= 3 for ratio in ratios)
    return asked.wall_seconds, (name, measured, "within 3×", met)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cpu", choices=cpu_paths(), default=cpu_paths()[-1])
    parser.add_argument("--only", nargs="+", default=[""], metavar="TEXT",
                        help="the jobs whose names hold any of these")
    options = parser.parse_args()
    jobs = {**TUNED, **{f"fresh: {name}": job for name, job in FRESH.items()}}
    found = [compare(name, job, options.cpu) for name, job in jobs.items()
             if any(text in name for text in options.only)
             and ("image" not in job or "PERCWALK_TEST_IMAGES" in os.environ)]
    slowest = max(seconds for seconds, _ in found)
    return report([*(row for _, row in found),
                   ("the slowest estimate", f"{slowest:.2f} s", "1 s", slowest < 1)])


if __name__ == "__main__":
    sys.exit(main())
