#!/usr/bin/python3
"""The image benchmark: moves a second, time to 1%, and memory at 1000^3, on one thread.

Speeds are of a whole `percwalk run`, reading and sealing included, and stand beside the
yardstick's in the same run. The two scans come from the folder that PERCWALK_TEST_IMAGES names.
"""

import argparse
import json
import os
import random
import tempfile
from pathlib import Path

from measure import Json, Run, cpu_paths, measure

# Each sample's name, file and phases.
SAMPLES = [
    ("electrode, pores", "taufactor_electrode.tiff", {"0": 1, "1-255": 0}),
    ("fibres, pores", "puma_100_fiberform.tif", {"0-89": 1, "90-255": 0}),
    ("fibres, two phases", "puma_100_fiberform.tif", {"0-89": 0.0257, "90-255": 12}),
]

# Noise is the hardest case for sealing: near the threshold for time, of many sigmas for memory.
NOISES = [
    ("one sigma, 35% pore", {"0-89": 1, "90-255": 0}),
    ("200 sigmas", {"0-55": 0, **{str(value): value for value in range(56, 256)}}),
]


def worst_error(run: Run) -> float:
    return float(max(axis["conductivity_error"] / axis["conductivity"]
                     for axis in run.result["axes"]))


def percwalk(build: Path, image: Path, spec: Json, *flags: str) -> Run:
    return measure([build / "percwalk", "run", "-", "--quiet", "--threads", 1, "--image", image,
                    *flags], json.dumps({"seed": 1, **spec}))


def row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def heading(*cells: str) -> None:
    print()
    row(*cells)
    print("|---" * len(cells) + "|")


def speed(build: Path, images: Path, scale: float) -> None:
    plain = measure([build / "bench_yardstick", 3, 0, 1e6, max(2, 60 * scale), 1])
    yardstick = plain.output["moves_per_second"]
    print(f"\nThe yardstick (3D, T = 1e6) makes {yardstick / 1e6:.1f} M moves/s.")
    heading("M moves/s (ratio)", *cpu_paths())
    for name, file, phases in SAMPLES:
        cells = []
        for path in cpu_paths():
            walks = 64 * max(1, round((4 if path == "portable" else 16) * scale))
            spec = {"phases": phases, "walk_time": 500000 * min(scale, 1), "clusters": walks,
                    "laps": 1}
            run = percwalk(build, images / file, spec, "--cpu", path)
            rate = run.moves_per_second
            cells.append(f"{rate / 1e6:.0f} ({rate / yardstick:.1f}×)")
        row(name, *cells)


def time_to_target(build: Path, images: Path, scale: float) -> None:
    """Runs the defaults, then scales the cost of one and of many origins to an error of 1%."""
    heading("CPU seconds to 1%", "walk time", "defaults, search included", "1 lap", "8 laps")
    for name, file, phases in SAMPLES[:2]:  # the third would take half an hour
        spec: Json = {"phases": phases}
        small = {"walk_time": 1000, "target_error": 0.1} if scale < 1 else {}
        default = percwalk(build, images / file, {**spec, **small})
        spec["walk_time"] = default.result["walk_time"]
        runs = [percwalk(build, images / file, {**spec, "laps": laps, "clusters": 4096 // laps})
                for laps in (1, 8)]
        row(name, f"{spec['walk_time']:g}", f"{default.seconds:.1f}",
            *[f"{run.seconds * (worst_error(run) / 0.01) ** 2:.1f}" for run in runs])


def memory(build: Path, side: int) -> None:
    heading(f"{side}³ noise", "boundary", "peak bytes a voxel", "CPU seconds to read and seal")
    with tempfile.TemporaryDirectory() as folder:
        image = Path(folder) / "noise.raw"
        source = random.Random(1)
        with image.open("wb") as file:
            for _ in range(side):
                file.write(source.randbytes(side * side))
        for (name, phases), boundary in zip(NOISES, ("periodic", "mirror")):
            spec = {"phases": phases, "boundary": boundary, "walk_time": 100, "clusters": 64}
            run = percwalk(build, image, spec, "--shape", f"{side},{side},{side}")
            row(name, boundary, f"{run.peak_bytes / side ** 3:.2f}", f"{run.seconds:.0f}")


def main() -> None:
    parts = ["speed", "time", "memory"]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--build", type=Path, default=Path(__file__).parents[2] / "build",
                        help="a build folder made with -DPERCWALK_TESTS=ON")
    parser.add_argument("--only", choices=parts, help="run just this part")
    parser.add_argument("--quick", action="store_true", help="tiny sizes, to see that it works")
    arguments = parser.parse_args()
    chosen = [arguments.only] if arguments.only else parts
    scale = 0.02 if arguments.quick else 1

    images = Path(os.environ.get("PERCWALK_TEST_IMAGES", ""))
    if chosen != ["memory"] and not all((images / file).is_file() for _, file, _ in SAMPLES):
        parser.error("set PERCWALK_TEST_IMAGES to the folder of the public images")
    if "speed" in chosen:
        speed(arguments.build, images, scale)
    if "time" in chosen:
        time_to_target(arguments.build, images, scale)
    if "memory" in chosen:
        memory(arguments.build, 100 if arguments.quick else 1000)


if __name__ == "__main__":
    main()
