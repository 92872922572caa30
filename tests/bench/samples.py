#!/usr/bin/python3
"""The benchmark of solved samples: bonds at the threshold, on one thread.

Speed is held against a plain program that removes nodes one by one, if PERCWALK_YARDSTICKS names a
folder with its source, decimate.c. The two take turns. Exits with 1 if a target is missed.
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path

from measure import Json, Row, Run, cpu_paths, measure, report

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "api"))
from harness import BINARY  # noqa: E402

SITES_A_TURN = {2: 1e8, 3: 4e8}  # about a second's worth
SIDES = {2: (64, 256, 2048), 3: (16, 64, 256)}  # the yardstick is run at the middle one


def solve(dimension: int, side: int, sites: float, seed: int, cpu: str, **fields: str) -> Run:
    spec: Json = {"method": "solve", "dimension": dimension, "percolation": "bond", "size": side,
                  "clusters": max(1, round(sites / side**dimension)), "seed": seed, **fields}
    return measure([BINARY, "run", "-", "--quiet", "--threads", 1, "--cpu", cpu], json.dumps(spec))


def nanoseconds_a_site(run: Run) -> float:
    spec = run.output["spec"]
    return float(1e9 * run.seconds / (spec["clusters"] * spec["size"] ** spec["dimension"]))


def against_yardstick(source: Path, dimension: int, turns: int, cpu: str) -> Row:
    side = SIDES[dimension][1]
    samples = round(SITES_A_TURN[dimension] / 5 / side**dimension)
    flags = ["-march=haswell"] if cpu != "portable" else []
    ratios, times = [], []
    with tempfile.TemporaryDirectory() as folder:
        program = Path(folder, "decimate")
        subprocess.run(["cc", "-O3", *flags, f"-DD={dimension}", "-DBOND", str(source), "-lm",
                        "-o", str(program)], check=True)
        for seed in range(1, turns + 1):
            plain = measure([program, side.bit_length() - 1, samples, seed]).seconds / samples
            ours = nanoseconds_a_site(solve(dimension, side, SITES_A_TURN[dimension], seed, cpu))
            times.append(1e-9 * ours * side**dimension)
            ratios.append(plain / times[-1])
    mean = sum(ratios) / turns
    return (f"samples a second at {side}^{dimension}, over the yardstick's",
            f"{mean:.1f}× ({min(ratios):.1f}–{max(ratios):.1f}); "
            f"{1e3 * sum(times) / turns:.2f} ms each", "3×", mean >= 3)


def growth(dimension: int, cpu: str) -> list[Row]:
    sides = SIDES[dimension]
    runs = [solve(dimension, side, 2 * SITES_A_TURN[dimension], 1, cpu) for side in sides]
    times = [nanoseconds_a_site(run) for run in runs]
    held = (runs[-1].peak_bytes - runs[0].peak_bytes) / sides[-1] ** dimension
    return [(f"ns a site in {dimension}D, at L = {', '.join(map(str, sides))}",
             ", ".join(f"{time:.1f}" for time in times), "within 2× of the first",
             times[-1] <= 2 * times[0]),
            (f"bytes a site at {sides[-1]}^{dimension}", f"{held:.0f}", "64", held <= 64)]


def superconductors(cpu: str) -> Row:
    times = [nanoseconds_a_site(solve(3, side, 6e6, 1, cpu, limit="superconductor"))
             for side in (16, 32, 64)]
    return ("ns a site with superconductors in 3D, at L = 16, 32, 64",
            ", ".join(f"{time:.0f}" for time in times), "within 2× of the first",
            times[-1] <= 2 * times[0])


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--turns", type=int, default=4)
    parser.add_argument("--cpu", choices=cpu_paths(), default=cpu_paths()[:2][-1])
    options = parser.parse_args()
    source = Path(os.environ.get("PERCWALK_YARDSTICKS", ""), "decimate.c")
    rows: list[Row] = []
    for dimension in SIDES:
        if source.is_file():
            rows.append(against_yardstick(source, dimension, options.turns, options.cpu))
        rows += growth(dimension, options.cpu)
    return report([*rows, superconductors(options.cpu)])


if __name__ == "__main__":
    sys.exit(main())
