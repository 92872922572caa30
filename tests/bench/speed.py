#!/usr/bin/python3
"""The lattice benchmark: percwalk against the plain walker, and against itself.

Every figure is a ratio of two things that take turns several times, so that a machine whose speed
wanders affects both alike. Exits with 1 if a target is missed.
"""

import argparse
import json
import re
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

from measure import Json, Row, Run, cpu_paths, measure, report

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "api"))
from harness import BINARY, Daemon  # noqa: E402

Options = argparse.Namespace

MOVES_A_TURN = 1.2e9  # about a second's worth for long walks at r = 0
LEAST_MIXTURE_R = 1e-3  # from here on the rows use the one kernel that has wide vectors of walks

# Dimension, r, walk time, and the target ratio.
AGAINST_PLAIN = {
    "2d": (2, 0, 1e6, 20), "2d-long": (2, 0, 1e7, 20), "3d": (3, 0, 1e6, 20),
    "2d-short": (2, 0, 1e3, 4), "3d-short": (3, 0, 1e3, 4),
    "r=0.1": (3, 0.1, 1e4, 20), "r=1e-3": (3, 1e-3, 1e6, 15), "r=1e-5": (3, 1e-5, 1e7, 10),
}
OTHER_SYSTEMS: dict[str, Json] = {
    "square bonds": {"dimension": 2, "percolation": "bond"},
    "triangular bonds": {"dimension": 2, "percolation": "bond", "lattice": "triangular"},
    "cubic bonds": {"dimension": 3, "percolation": "bond"},
    **{f"{dimension}D sites": {"dimension": dimension} for dimension in (4, 5, 6)},
}


def job(walk_time: float, r: float = 0, scale: float = 1, **fields: Any) -> Json:
    """A spec that takes about a turn, in a whole number of the kernels' widths."""
    moves = scale * MOVES_A_TURN / (1 if r == 0 and walk_time >= 1e5 else 4)
    width = 64 if r >= LEAST_MIXTURE_R else 32
    clusters = width * max(1, round(moves / (2.4 * walk_time) / width))
    return {"dimension": 3, "r": r, "walk_time": walk_time, "clusters": clusters, **fields}


def run(spec: Json, seed: int, *flags: Any, threads: int = 1, binary: Any = BINARY) -> Run:
    return measure([binary, "run", "-", "--quiet", "--threads", threads, *flags],
                   json.dumps({**spec, "seed": seed}))


def serve(spec: Json, seed: int, threads: int) -> tuple[float, float]:
    """The seconds from submission to result, and the daemon's peak memory in MiB."""
    with tempfile.TemporaryDirectory() as folder, Daemon(folder, threads=threads) as daemon:
        start = time.perf_counter()
        daemon.client.wait(daemon.client.submit({**spec, "seed": seed}))
        seconds = time.perf_counter() - start
        status = Path(f"/proc/{daemon.process.pid}/status").read_text()
    return seconds, int(re.findall(r"VmHWM:\s*(\d+)", status)[0]) / 1024


def speed(runs: list[Run]) -> float:
    return sum(r.moves_per_second * r.seconds for r in runs) / sum(r.seconds for r in runs)


def plain_row(options: Options, dimension: int, r: float, walk_time: float,
              target: float) -> list[Row]:
    spec = job(walk_time, r, options.scale, dimension=dimension)
    few = max(2, round(spec["clusters"] / target))
    has_wider_path = r >= LEAST_MIXTURE_R and options.cpu == "avx2" != cpu_paths()[-1]
    ours, best, others, plain_seconds = [], [], [], 0.0
    for seed in options.turns:
        plain = measure([Path(BINARY).with_name("bench_yardstick"), dimension, r, walk_time, few,
                         seed])
        plain_seconds += few / plain.output["clusters_per_second"]
        ours.append(run(spec, seed, "--cpu", options.cpu))
        if has_wider_path:
            best.append(run(spec, seed))
        if options.against:
            others.append(run(spec, seed, "--cpu", options.cpu, binary=options.against))
    ratio = spec["clusters"] / sum(r.seconds for r in ours) / (few / plain_seconds)
    name = f"{dimension}D, r = {r:g}, T = {walk_time:.0e}"
    by_turn = sorted(r.moves_per_second / 1e6 for r in ours)
    rows = [(f"{name}: {options.cpu} over the plain walker",
             f"{ratio:.1f}x ({speed(ours) / 1e6:.0f} M moves/s; "
             f"{by_turn[0]:.0f} to {by_turn[-1]:.0f} by turn)", f">= {target}x", ratio >= target)]
    if best:
        share = speed(ours) / speed(best)
        rows.append((f"{name}: AVX2 over the best path", f"{share:.0%}", ">= 70%", share >= 0.7))
    if others:
        gain = speed(ours) / speed(others)
        rows.append((f"{name}: over the other build", f"{gain:.2f}x", ">= 0.97x", gain >= 0.97))
    return rows


def against_plain(options: Options) -> list[Row]:
    return [row for name in options.row or AGAINST_PLAIN
            for row in plain_row(options, *AGAINST_PLAIN[name])]


def other_systems(options: Options) -> list[Row]:
    specs = {name: job(1e6, 0, options.scale, **OTHER_SYSTEMS.get(name, {}))
             for name in ("", *OTHER_SYSTEMS)}
    runs = [{name: run(spec, seed, "--cpu", options.cpu) for name, spec in specs.items()}
            for seed in options.turns]
    speeds = {name: speed([turn[name] for turn in runs]) for name in specs}
    return [(f"{name}: time a counted move, over 3D sites", f"{speeds[''] / speeds[name]:.2f}x",
             "<= 2x", speeds[""] <= 2 * speeds[name]) for name in OTHER_SYSTEMS]


def side_by_side(spec: Json, seed: int) -> float:
    """The seconds that two processes take over half the job each: what the machine can give."""
    half = {**spec, "clusters": spec["clusters"] // 2}
    with ThreadPoolExecutor() as pool:
        return sum(r.wall_seconds for r in pool.map(run, [half] * 2, [seed, seed + 1])) / 2


def threads_and_daemon(options: Options) -> list[Row]:
    spec = job(1e5, 0, options.scale)
    spec["clusters"] *= 2
    one = two = apart = served = busy = 0.0
    for seed in range(3 * len(options.turns)):  # these targets are close, and need more turns
        one += run(spec, seed).wall_seconds
        both = run(spec, seed, threads=2)
        two += both.wall_seconds
        busy += both.seconds / 2
        apart += side_by_side(spec, seed)
        served += serve(spec, seed, threads=2)[0]
    return [("two threads over one", f"{one / two:.2f}x (threads {busy / two:.1%} busy; "
             f"two separate processes {one / apart:.2f}x)", ">= 1.9x", one >= 1.9 * two),
            ("the daemon's time over run's", f"{served / two - 1:+.1%}", "< 3%",
             served < 1.03 * two)]


def growth(options: Options) -> list[Row]:
    small = job(1e5, 0, options.scale)
    small["clusters"] //= 2
    large = {**small, "clusters": 10 * small["clusters"]}
    smalls, larges = [], []
    for turn in options.turns:  # as long at one size as at the other
        smalls += [serve(small, 10 * turn + i, threads=1) for i in range(5)]
        larges.append(serve(large, turn, threads=1))
        smalls += [serve(small, 10 * turn + i, threads=1) for i in range(5, 10)]
    time_ratio = 10 * sum(seconds for seconds, _ in larges) / sum(seconds for seconds, _ in smalls)
    small_memory, memory = (max(memory for _, memory in runs) for runs in (smalls, larges))
    paper = serve({**job(1e7, dimension=2), "clusters": 300}, 1, threads=1)[1]
    return [("ten times the clusters: time", f"{time_ratio:.1f}x", "<= 11x", time_ratio <= 11),
            ("ten times the clusters: memory", f"{small_memory:.1f}, {memory:.1f} MiB", "<= 1.1x",
             memory <= 1.1 * small_memory),
            ("2D, T = 1e+07: memory of one thread", f"{paper:.0f} MiB", "< 256 MiB", paper < 256)]


def main() -> int:
    parts = {"plain": against_plain, "systems": other_systems, "threads": threads_and_daemon,
             "growth": growth}
    parser = argparse.ArgumentParser(description=__doc__,
                                     formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--turns", type=int, default=3)
    parser.add_argument("--only", choices=parts, action="append")
    parser.add_argument("--row", choices=AGAINST_PLAIN, action="append",
                        help="only this row against the plain walker")
    parser.add_argument("--scale", type=float, default=1, help="shortens or lengthens a turn")
    parser.add_argument("--cpu", choices=cpu_paths(), default=cpu_paths()[:2][-1],
                        help="the path of the parts plain and systems; the targets are for avx2")
    parser.add_argument("--against", metavar="PERCWALK",
                        help="another build, than which no row of plain may be slower")
    options = parser.parse_args()
    options.turns = range(1, options.turns + 1)
    chosen = options.only or (["plain"] if options.row else parts)
    return report([row for name in chosen for row in parts[name](options)])


if __name__ == "__main__":
    sys.exit(main())
