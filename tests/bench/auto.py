#!/usr/bin/python3
"""CPU time to a conductivity with "auto", against release 1 in the same run.

Release 1 is built from the git history, unless --against names it. The two take turns over the
seeds. The search's share is what a job takes beyond the same walks at a given walk time. Exits with
1 if a target is missed.
"""

import argparse
import json
import subprocess
import sys
import tempfile
from pathlib import Path
from statistics import geometric_mean
from typing import Any

from measure import Json, Row, Run, cpu_paths, measure, report

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "api"))
from harness import BINARY  # noqa: E402

RELEASE_1 = "996f8b1"
MEDIA: dict[str, Json] = {
    "3D, r = 10⁻³": {"dimension": 3, "r": 1e-3}, "2D, r = 0.01": {"dimension": 2, "r": 0.01},
    "2D, p = 0.65": {"dimension": 2, "p": 0.65}, "3D, p = 0.4": {"dimension": 3, "p": 0.4},
}


def build_release_1(folder: str) -> Path:
    source = subprocess.check_output(["git", "archive", RELEASE_1], cwd=Path(__file__).parents[2])
    subprocess.run(["tar", "-x"], input=source, cwd=folder, check=True)
    subprocess.run(["deploy/build", "build", "percwalk"], cwd=folder, stdout=sys.stderr, check=True)
    return Path(folder, "build", "percwalk")


def run(binary: Any, cpu: str, spec: Json) -> Run:
    return measure([binary, "run", "-", "--quiet", "--threads", 1, "--cpu", cpu], json.dumps(spec))


def with_search(cpu: str, specs: list[Json], runs: list[Run]) -> tuple[float, float]:
    """The mean seconds of these runs, and of their searches."""
    total = sum(done.seconds for done in runs)
    given = sum(run(BINARY, cpu, {**spec, "target_error": None, "clusters": done.result["walks"],
                                  "walk_time": done.result["walk_time"]}).seconds
                for spec, done in zip(specs, runs))
    return total / len(runs), max(0, total - given) / len(runs)


def compare(name: str, release_1: Any, cpu: str, seeds: int) -> tuple[float, Row]:
    specs = [{**MEDIA[name], "walk_time": "auto", "target_error": 0.01, "seed": seed}
             for seed in range(1, seeds + 1)]
    turns = [(run(release_1, cpu, spec), run(BINARY, cpu, spec)) for spec in specs]
    before = sum(old.seconds for old, _ in turns) / seeds
    now, search = with_search(cpu, specs, [new for _, new in turns])
    specs = [{**spec, "target_error": 0.03} for spec in specs]
    loose, loose_search = with_search(cpu, specs, [run(BINARY, cpu, spec) for spec in specs])
    measured = (f"{before:.2f} s to {now:.2f} s, {before / now:.1f}×; search {search / now:.0%}; "
                f"at 3%, {loose:.3f} s with a search of {loose_search / loose:.0%}")
    return before / now, (name, measured, "a search of a third at most",
                          search <= now / 3 and loose_search <= loose / 3)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=4)
    parser.add_argument("--cpu", choices=cpu_paths(), default=cpu_paths()[:2][-1])
    parser.add_argument("--against", metavar="PERCWALK", help="release 1's executable")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        release_1 = options.against or build_release_1(folder)
        found = [compare(name, release_1, options.cpu, options.seeds) for name in MEDIA]
    mean = geometric_mean(ratio for ratio, _ in found)
    return report([*(row for _, row in found), ("geometric mean", f"{mean:.1f}×", "3×", mean >= 3)])


if __name__ == "__main__":
    sys.exit(main())
