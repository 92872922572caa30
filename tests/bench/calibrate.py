#!/usr/bin/python3
"""How often walks are warned of, against their true bias as the solver finds it.

Each case is run with many seeds. It counts as biased if its mean is over two of its errors from the
solver's value, and as unbiased if it is within half an error. Exits with 1 if a target is missed.
"""

import argparse
import json
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path
from statistics import fmean
from typing import Any

from measure import Json, Row, measure, report

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "api"))
from harness import BINARY  # noqa: E402

MEDIA: list[Json] = [
    {"dimension": 2, "r": 0.1}, {"dimension": 2, "r": 0.01, "percolation": "bond"},
    {"dimension": 2, "r": 0.01, "p": 0.3}, {"dimension": 2, "p": 0.68}, {"dimension": 2, "p": 0.85},
    {"dimension": 3, "r": 0.03}, {"dimension": 3, "r": 0.002}, {"dimension": 3, "p": 0.38},
    {"dimension": 3, "r": 0.003, "p": 0.6}, {"dimension": 3, "p": 0.4, "percolation": "bond"},
    {"dimension": 4, "p": 0.35},
]
EXTENTS: list[tuple[Any, int]] = [(10, 400), (10, 4000), (50, 400), (50, 4000), (250, 400),
                                  (250, 4000), (2500, 400), ("auto", 400), ("auto", 2000)]

# At the threshold, the slope's d_w and beta/nu: from solved samples, and the standard values.
EXPONENTS = {2: {"d_w": 2.8784, "beta_over_nu": 5 / 48}, 3: {"d_w": 3.81, "beta_over_nu": 0.47705}}
CRITICAL_EXTENTS = [(1000, 200), (1000, 3000), (10000, 200), (10000, 1500), (100000, 100)]


@dataclass
class Case:
    errors_off: float
    warned: float  # the share of its seeds


def run(spec: Json, *flags: Any) -> Json:
    return measure([BINARY, "run", "-", "--quiet", "--threads", 1, *flags], json.dumps(spec)).result


def judge(name: Any, results: list[Json], truths: list[tuple[list[Json], str, float]]) -> Case:
    """Each truth is the seeds' objects that hold an estimate, its key, and its true value."""
    errors_off = max(abs(fmean(found[key] for found in objects) - truth)
                     / fmean(found[key + "_error"] for found in objects)
                     for objects, key, truth in truths)
    warned = fmean(any(warning["code"] in ("not_levelled", "exponent_drift")
                       for warning in result["warnings"]) for result in results)
    print(f"{errors_off:5.1f} errors off, {warned:4.0%} warned: {name}", file=sys.stderr)
    return Case(errors_off, warned)


def lattices(seeds: range) -> list[Case]:
    cases = []
    for medium in MEDIA:
        truth = run({**medium, "method": "solve", "target_error": 0.005, "seed": 1})["conductivity"]
        for walk_time, clusters in EXTENTS:
            spec = {**medium, "walk_time": walk_time, "clusters": clusters}
            results = [run({**spec, "seed": seed}) for seed in seeds]
            cases.append(judge(spec, results, [(results, "conductivity", truth)]))
    return cases


def layers(seeds: range) -> list[Case]:
    """Two layers in series conduct as their harmonic mean, and side by side as their mean."""
    cases = []
    with tempfile.NamedTemporaryFile() as image:
        for side in (4, 16):
            Path(image.name).write_bytes(b"A" * (side * side // 2) + b"B" * (side * side // 2))
            flags = ["--image", image.name, "--shape", f"{side},{side}", "--type", "uint8"]
            for walk_time in ("auto", side**2 / 4, 4 * side**2):
                spec = {"phases": {"65": 1, "66": 0.25}, "walk_time": walk_time}
                results = [run({**spec, "target_error": 0.01 * side**0.5 / 2, "seed": seed}, *flags)
                           for seed in seeds]
                cases.append(judge((side, spec), results, [
                    ([result["axes"][0] for result in results], "conductivity", 0.4)]))
    return cases


def exponents(seeds: range) -> list[Case]:
    cases = []
    for dimension, known in EXPONENTS.items():
        for walk_time, clusters in CRITICAL_EXTENTS:
            spec = {"dimension": dimension, "walk_time": walk_time, "clusters": clusters}
            results = [run({**spec, "seed": seed}) for seed in seeds]
            slopes = [result["exponents"]["slope"] for result in results]
            cases.append(judge(spec, results, [(slopes, key, known[key]) for key in known]))
    return cases


def rates(name: str, cases: list[Case]) -> list[Row]:
    biased = [case.warned for case in cases if case.errors_off > 2]
    unbiased = [case.warned for case in cases if case.errors_off < 0.5]
    rows: list[Row] = []
    if biased:
        rows.append((f"{name}: warned in {len(biased)} biased cases", f"{fmean(biased):.1%}",
                     "90% or more", fmean(biased) >= 0.9))
    if unbiased:
        rows.append((f"{name}: warned in {len(unbiased)} unbiased cases", f"{fmean(unbiased):.1%}",
                     "5% or less", fmean(unbiased) <= 0.05))
    return rows


def main() -> int:
    kinds = {"lattices": lattices, "layers": layers, "exponents": exponents}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=30)
    parser.add_argument("--only", choices=kinds, action="append")
    options = parser.parse_args()
    seeds = range(1, options.seeds + 1)
    names = options.only or kinds
    return report([row for name in names for row in rates(name, kinds[name](seeds))])


if __name__ == "__main__":
    sys.exit(main())
