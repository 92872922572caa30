#!/usr/bin/python3
"""The benchmark of image solves: speed, two threads, memory and growth, on AVX2 if there is any.

Every solve is of three axes to 1e-4, by bench_multigrid. The two sides of a ratio take turns, and
it is the median over those turns.
The scans come from the folder that PERCWALK_TEST_IMAGES names. If PERCWALK_YARDSTICKS names one
that holds multigrid.c, a plain solver of one axis, its time in the same turns is the yardstick.
"""

import argparse
import io
import os
import resource
import subprocess
import sys
import tempfile
import zipfile
from dataclasses import dataclass
from pathlib import Path
from statistics import median
from typing import Any

import numpy as np
import tifffile

from measure import Row, Run, cpu_paths, measure, report

PORES = (0.0, 1.0)
FIBRES = (0.0257, 12.0)
FILES = ["taufactor_electrode.tiff", "puma_100_fiberform.tif", "taufactor_500.tiff.zip"]


@dataclass
class Bench:
    program: Path
    folder: Path
    turns: int

    def solve(self, phases: Any, sigmas: tuple[float, float], threads: int = 1) -> Run:
        file = self.folder / "phases.raw"
        phases.astype(np.uint8).tofile(file)
        path = "avx2" if "avx2" in cpu_paths() else "portable"
        run = measure([self.program, file, *phases.shape, "mirror", threads, path, 1e-4, *sigmas])
        if any(axis["stalled"] for axis in run.output["axes"]):
            sys.exit("a solve stalled")
        return run

    def seconds(self, phases: Any, sigmas: tuple[float, float], threads: int = 1) -> float:
        return float(self.solve(phases, sigmas, threads).output["seconds"])

    def yardstick(self, phases: Any, sigmas: tuple[float, float]) -> list[Any]:
        """The command that runs it on an image, if there is one."""
        source = Path(os.environ.get("PERCWALK_YARDSTICKS", self.folder)) / "multigrid.c"
        if not source.is_file():
            return []
        program, file = self.folder / "yardstick", self.folder / "sigmas.raw"
        flags = ["-mavx2"] if "avx2" in cpu_paths() else []
        subprocess.run(["cc", "-O3", *flags, source, "-o", program, "-lm"], check=True)
        np.array(sigmas, np.float32)[phases.astype(np.uint8)].tofile(file)
        return [program, file, *phases.shape, 0]


def cpu_seconds(command: list[Any]) -> float:
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    subprocess.run([str(word) for word in command], check=True, stdout=subprocess.DEVNULL)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def spread(ratios: list[float]) -> str:
    return f"{median(ratios):.2f}× ({min(ratios):.2f} to {max(ratios):.2f})"


def speed(bench: Bench, name: str, phases: Any, sigmas: tuple[float, float]) -> list[Row]:
    yardstick = bench.yardstick(phases, sigmas)
    times, ratios, gains = [], [], []
    for _ in range(bench.turns):
        plain = cpu_seconds(yardstick) if yardstick else 0
        times.append(bench.seconds(phases, sigmas))
        if plain:
            ratios.append(times[-1] / plain)
        if len(os.sched_getaffinity(0)) > 1:
            gains.append(times[-1] / bench.seconds(phases, sigmas, 2))
    rows: list[Row] = [(f"{name}, one thread", f"{median(times):.3g} s", "", True)]
    if ratios:
        rows.append((f"{name}, over the yardstick's one axis", spread(ratios), "1.5× or less",
                     median(ratios) <= 1.5))
    if gains:
        rows.append((f"{name}, two threads over one", spread(gains), "1.7×", median(gains) >= 1.7))
    return rows


def memory(bench: Bench, name: str, phases: Any, sigmas: tuple[float, float], most: int) -> Row:
    run = bench.solve(phases, sigmas)
    peak = run.peak_bytes / phases.size
    return (f"{name}, peak memory with the phases",
            f"{peak:.1f} bytes a voxel (in {run.output['seconds']:.3g} s)", f"{most}", peak <= most)


def mirrored(phases: Any, side: int) -> Any:
    return np.pad(phases, (0, max(0, side - len(phases))), "symmetric")[:side, :side, :side]


def growth(bench: Bench, name: str, small: Any, sigmas: tuple[float, float]) -> Row:
    """The larger image is the smaller and its reflections, so that both are the same medium."""
    large = mirrored(small, round(len(small) * 10 ** (1 / 3)))
    scale = 10 * small.size / large.size
    ratios = [scale * bench.seconds(large, sigmas) / bench.seconds(small, sigmas)
              for _ in range(bench.turns)]
    return (f"{name}, ten times the voxels ({len(small)}³ to {len(large)}³)", spread(ratios),
            "13× or less", median(ratios) <= 13)


def main() -> int:
    parts = ["speed", "growth", "memory"]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--build", type=Path, default=Path(__file__).parents[2] / "build",
                        help="a build folder made with -DPERCWALK_TESTS=ON")
    parser.add_argument("--only", choices=parts, help="run just this part")
    parser.add_argument("--turns", type=int, default=5)
    parser.add_argument("--quick", action="store_true", help="tiny sizes, to see that it works")
    arguments = parser.parse_args()
    chosen = [arguments.only] if arguments.only else parts
    crop = (slice(32 if arguments.quick else None),) * 3

    images = Path(os.environ.get("PERCWALK_TEST_IMAGES", ""))
    if not all((images / file).is_file() for file in FILES):
        parser.error("set PERCWALK_TEST_IMAGES to the folder of the public images")
    electrode = tifffile.imread(images / FILES[0])[crop] == 0
    fibres = tifffile.imread(images / FILES[1])[crop] >= 90

    rows: list[Row] = []
    with tempfile.TemporaryDirectory() as folder:
        bench = Bench(arguments.build / "bench_multigrid", Path(folder), arguments.turns)
        if "speed" in chosen:
            rows += speed(bench, "electrode", electrode, PORES)
            rows += speed(bench, "two-phase fibres", fibres, FIBRES)
        if "growth" in chosen:
            rows.append(growth(bench, "electrode", electrode[:118, :118, :118], PORES))
            rows.append(growth(bench, "two-phase fibres", fibres, FIBRES))
        if "memory" in chosen:
            # A child's peak counts this process's, so the smaller comes first.
            rows.append(memory(bench, "fibres reflected to fill the electrode's size",
                               mirrored(fibres, len(electrode)), FIBRES, 32))
            with zipfile.ZipFile(images / FILES[2]) as archive:
                large = tifffile.imread(io.BytesIO(archive.read(archive.namelist()[0])))[crop]
            rows.append(memory(bench, "taufactor_500", large == 255, PORES, 16))
    missed = report(rows)
    return 0 if arguments.quick else missed


if __name__ == "__main__":
    sys.exit(main())
