#!/usr/bin/python3
"""A large image through the daemon, from upload to deletion, while another client polls.

For each step it prints the time taken, the daemon's CPU time, the slowest reply to the other
client, and the daemon's peak memory so far. It exits with 1 past 2.5 bytes a voxel, a target meant
for the default size. The image is a grain pack with two conducting phases.
"""

import argparse
import contextlib
import http.client
import os
import re
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any, Callable, Iterator

import numpy as np
import tifffile

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "api"))
from harness import Daemon  # noqa: E402

MOST_BYTES_A_VOXEL = 2.5
GRAIN = 4


def pages(side: int) -> Iterator[Any]:
    random = np.random.default_rng(1)
    for index in range(side):
        if index % GRAIN == 0:
            grains = random.integers(0, 3, (side // GRAIN + 1,) * 2, np.uint8) * 85
            page = grains.repeat(GRAIN, 0).repeat(GRAIN, 1)[:side, :side].copy()
        yield page


def write_image(path: Path, side: int, kind: str) -> None:
    shape = (side,) * 3
    if kind == "tiff":
        tifffile.imwrite(path, pages(side), shape=shape, dtype=np.uint8, photometric="minisblack")
        return
    with path.open("wb") as file:
        header = {"descr": "|u1", "fortran_order": kind == "fortran", "shape": shape}
        np.lib.format.write_array_header_1_0(file, header)
        for page in pages(side):
            file.write(page.tobytes())


class Meter:
    """Runs steps on a daemon, and prints a line for each."""

    def __init__(self, daemon: Daemon, voxels: int) -> None:
        self.daemon = daemon
        self.voxels = voxels
        self.process = Path(f"/proc/{daemon.process.pid}")
        print(f"{'step':<20}{'seconds':>9}{'CPU s':>9}{'slowest ms':>12}{'bytes/voxel':>13}")

    def cpu_seconds(self) -> float:
        fields = (self.process / "stat").read_text().rpartition(")")[2].split()
        return (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")

    def peak(self) -> float:
        kib = re.findall(r"VmHWM:\s*(\d+)", (self.process / "status").read_text())[0]
        return int(kib) * 1024 / self.voxels

    def step(self, name: str, work: Callable[[], Any]) -> Any:
        start, cpu, slowest = time.perf_counter(), self.cpu_seconds(), 0.0
        poller = http.client.HTTPConnection(*self.daemon.client.address)
        with contextlib.closing(poller), ThreadPoolExecutor(1) as pool:
            outcome = pool.submit(work)
            while not outcome.done():
                asked = time.perf_counter()
                poller.request("GET", "/healthz")
                poller.getresponse().read()
                slowest = max(slowest, time.perf_counter() - asked)
                time.sleep(0.01)
        print(f"{name:<20}{time.perf_counter() - start:>9.1f}{self.cpu_seconds() - cpu:>9.1f}"
              f"{slowest * 1000:>12.0f}{self.peak():>13.2f}", flush=True)
        return outcome.result()


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--side", type=int, default=1000)
    parser.add_argument("--format", choices=["tiff", "npy", "fortran"], default="tiff")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder, Daemon(Path(folder) / "data") as daemon:
        path = Path(folder) / "image"
        write_image(path, options.side, options.format)
        api, meter = daemon.client, Meter(daemon, options.side**3)

        def upload() -> Any:
            with path.open("rb") as file:
                return api.post("/v1/media", iter(lambda: file.read(1 << 20), b"")).json["id"]

        medium = meter.step("upload", upload)
        meter.step("upload again", upload)
        for axis in (0, 2):
            meter.step(f"slice, axis {axis}", lambda: api.get(
                f"/v1/media/{medium}/slice", axis=axis, size=32, expect=200))
        spec = {"medium": medium, "phases": {"0": 1, "85": 0.1, "170": 0}, "walk_time": 100,
                "clusters": 1000, "seed": 1}
        meter.step("load and walk", lambda: api.run(spec, timeout=3600))
        meter.step("delete", lambda: api.delete(f"/v1/media/{medium}", expect=204))
        return int(meter.peak() > MOST_BYTES_A_VOXEL)


if __name__ == "__main__":
    sys.exit(main())
