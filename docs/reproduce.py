#!/usr/bin/env python3
"""Reproduces the paper through a running daemon, and prints its numbers beside ours as Markdown.

    percwalk serve &
    docs/reproduce.py --scale 0.01

Stop it at any time: run again with the same options, it finds its jobs and waits for them.
"""

import argparse
import hashlib
import json
import math
import os
import sys
import urllib.error
import urllib.request
from pathlib import Path
from typing import Any

Document = dict[str, Any]

REQUESTS = Path(__file__).resolve().parent / "requests"
PAPER_SETS = {2: 10, 3: 8}
ENDED = ("succeeded", "failed", "cancelled")

# The paper's Table I and Sec. V, by dimension: a value and its error, where the paper gives one.
PAPER: dict[str, tuple[str, dict[int, tuple[float, float | None]]]] = {
    "d_w": ("d_w*", {2: (2.87038, 0.00060), 3: (3.84331, 0.00193)}),
    "t_over_nu": ("t/ν", {2: (0.974542, 0.000600), 3: (2.32036, 0.00193)}),
    "t": ("t", {2: (1.29939, 0.00080), 3: (2.0336, 0.0032)}),
    "d_s": ("d_s", {2: (1.32097, 0.00028), 3: (1.3129, 0.0007)}),
    "visited_dimension": ("D_s", {2: (1.89503, None), 3: (2.49848, None)}),
    "beta_over_nu": ("β/ν from ⟨R⟩", {2: (0.101027, None), 3: (0.454446, None)}),
    "beta_over_nu_r2": ("β/ν from ⟨R²⟩", {2: (0.100952, None), 3: (0.453645, None)}),
}


class Daemon:
    def __init__(self, url: str, token: str | None) -> None:
        self.url = url.rstrip("/")
        self.headers = {"Authorization": f"Bearer {token}"} if token else {}

    def call(self, path: str, body: Document | None = None) -> Document:
        headers, data = dict(self.headers), None
        if body is not None:
            data = json.dumps(body, sort_keys=True).encode()
            headers["Idempotency-Key"] = hashlib.sha256(data).hexdigest()
        try:
            request = urllib.request.Request(self.url + path, data, headers)
            with urllib.request.urlopen(request) as reply:
                document: Document = json.load(reply)
                return document
        except urllib.error.HTTPError as error:
            sys.exit(f"{path}: {error.read().decode(errors='replace')}")
        except OSError as error:
            sys.exit(f"no daemon at {self.url}: {error}")

    def finish(self, collection: str, request: Document) -> Document:
        document = self.call(collection, request)
        while document["state"] not in ENDED:
            progress = document["progress"]
            print(f"{document['name']}: {progress['done']} of {progress['total']}", file=sys.stderr)
            document = self.call(f"{collection}/{document['id']}?wait=30")
        if document["state"] != "succeeded":
            sys.exit(f"{document['name']}: {document['state']}: {document.get('error')}")
        return document


def concise(value: float | None, error: float | None) -> str:
    """2.87038(60): the error counts in the value's last digits."""
    if value is None or not error:
        return "" if value is None else f"{value:g}"
    places = max(0, 1 - math.floor(math.log10(error)))
    return f"{value:.{places}f}({round(error * 10**places)})"


def show(values: Document, name: str) -> str:
    return concise(values[name], values[f"{name}_error"])


def print_table(header: list[str], rows: list[list[str]]) -> None:
    for row in [header, ["---"] * len(header), *rows]:
        print("| " + " | ".join(row) + " |")
    print()


def report_exponents(job: Document) -> None:
    spec, result = job["spec"], job["result"]
    dimension, exponents = spec["dimension"], result["exponents"]
    print(f"## {dimension}D\n\n{spec['sets']} sets of {spec['clusters']:,} clusters at "
          f"T = {spec['walk_time']:,.0f}, seed {spec['seed']}: {job['cpu_seconds']:,.0f} CPU "
          f"seconds.\n⟨R²⟩ = {show(result, 'mean_r2')}, with {show(result, 'mean_moves')} moves "
          f"and {show(result, 'mean_sites')} sites a walk.\n")
    rows = []
    for name, (label, by_dimension) in PAPER.items():
        theirs, their_error = by_dimension[dimension]
        ours, our_error = exponents["paper"][name], exponents["paper"][f"{name}_error"]
        apart = ""
        if our_error:
            # Where the paper gives no error, ours is scaled to its number of walks.
            scaled = our_error * math.sqrt(result["walks"] / (1e5 * PAPER_SETS[dimension]))
            apart = f"{(ours - theirs) / math.hypot(our_error, their_error or scaled):+.1f}"
        rows.append([label, concise(theirs, their_error), show(exponents["paper"], name), apart,
                     show(exponents["slope"], name), show(exponents["slope"], f"{name}_drift")])
    print_table(["", "the paper", "ours, its way", "errors apart", "ours, by slope", "drift"], rows)


def report_study(study: Document, cpu_seconds: float) -> None:
    print(f"## Fig. 1\n\n3D sites at threshold, seed {study['spec']['seed']}: "
          f"{cpu_seconds:,.0f} CPU seconds.\n")
    print_table(["r", "T", "walks", "σ/σ1", "the paper's r^(3/4)"],
                [[f"{row['r']:g}", f"{row['walk_time']:g}", f"{row['walks']:,}",
                  show(row, "conductivity"), f"{row['r'] ** 0.75:.4g}"] for row in study["table"]])
    if fit := study["fit"]:
        print(f"u = {show(fit, 'exponent')} with amplitude {show(fit, 'amplitude')}; "
              f"χ² = {fit['chi2']:.1f} for {fit['degrees_of_freedom']} degrees of freedom.\n")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__,
                                     formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--url", default="http://127.0.0.1:8080")
    parser.add_argument("--scale", type=float, default=1, help="the share of the walks to make")
    parser.add_argument("--sets-2d", type=int, default=2, help="the paper has 10 (default: 2)")
    parser.add_argument("--smallest-r", type=float, default=1e-5)
    parser.add_argument("--only", choices=["3d", "2d", "u"], action="append")
    options = parser.parse_args()
    daemon = Daemon(options.url, os.environ.get("PERCWALK_TOKEN"))

    for part in options.only or ["3d", "2d", "u"]:
        if part == "u":
            values = [10.0**-k for k in range(1, 13) if 10.0**-k > 0.99 * options.smallest_r]
            spec = {"dimension": 3, "walk_time": "auto", "seed": 1,
                    "target_error": min(0.5, 0.025 / math.sqrt(options.scale))}
            study = daemon.finish("/v1/studies",
                                  {"name": "Fig. 1", "spec": spec, "vary": {"r": values}})
            jobs = [daemon.call(f"/v1/jobs/{job}") for job in study["jobs"]]
            report_study(study, sum(job["cpu_seconds"] for job in jobs))
        else:
            spec = json.loads((REQUESTS / f"table1-{part}.json").read_text())
            spec["clusters"] = max(2, round(spec["clusters"] * options.scale))
            if part == "2d":
                spec["sets"] = options.sets_2d
            report_exponents(daemon.finish("/v1/jobs", spec))


if __name__ == "__main__":
    main()
