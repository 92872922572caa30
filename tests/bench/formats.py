#!/usr/bin/python3
"""Reading one volume in many formats, at two sizes.

Each job is cropped to a few columns, so that its memory and time are those of reading: once for
the summary, and once to load. The memory is the larger of the program's and its decoder's. It
should be flat, and exits with 1 if it grows by over a quarter of a byte for each further voxel.
"""

import argparse
import json
import multiprocessing
import os
import sys
import tempfile
from pathlib import Path

from measure import Row, Run, measure, report

MOST_GROWTH = 0.25
SPEC = {"phases": {"0-255": 1}, "crop": [[None, None], [0, 2], [0, 2]], "walk_time": 1,
        "clusters": 10}


def write_files(folder: Path, side: int) -> None:
    """Runs in a process of its own, since a command starts from its parent's peak memory."""
    import gzip

    import numpy as np

    sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "api"))
    import pictures
    import volumes

    grains = pictures.labels((side // 8,) * 3)
    array = np.kron(grains, np.ones((8, 8, 8), np.uint8))
    writers = {
        "npy": lambda: pictures.npy(array),
        "tiff, Deflate": lambda: pictures.tiff(array, compression="zlib"),
        "tiff in gzip": lambda: gzip.compress(pictures.tiff(array), 1),
        "zip of slices": lambda: volumes.zipped(
            {f"{i}.tif": pictures.tiff(page) for i, page in enumerate(array)}),
        "nrrd, gzip": lambda: volumes.nrrd(array, data=gzip.compress(array.tobytes(), 1)),
        "hdf5, gzip": lambda: volumes.hdf5({"a": array}, compression="gzip", compression_opts=1),
        "mat 7.3": lambda: volumes.matlab_73(array),
    }
    folder.mkdir()
    for name, write in writers.items():
        (folder / name).write_bytes(write())


def read_files(folder: Path, side: int) -> dict[str, Run]:
    writer = multiprocessing.Process(target=write_files, args=(folder, side))
    writer.start()
    writer.join()
    return {path.name: measure([os.environ["PERCWALK_BIN"], "run", "-", "--quiet", "--image", path],
                               json.dumps(SPEC)) for path in sorted(folder.iterdir())}


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sides", type=int, nargs=2, default=[256, 408], help="multiples of 8")
    sides = parser.parse_args().sides
    with tempfile.TemporaryDirectory() as folder:
        small, large = (read_files(Path(folder, str(side)), side) for side in sides)
    rows: list[Row] = []
    for name, run in large.items():
        growth = (run.peak_bytes - small[name].peak_bytes) / (sides[1]**3 - sides[0]**3)
        rows.append((f"{name}: {run.seconds / large['npy'].seconds:.1f}× the CPU time of npy",
                     f"{small[name].peak_bytes >> 20} and {run.peak_bytes >> 20} MiB", "flat",
                     growth <= MOST_GROWTH))
    return report(rows)


if __name__ == "__main__":
    sys.exit(main())
