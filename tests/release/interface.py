"""Uses every route, parameter, field and command of the releases, and lists what it finds.

Each fact is a line, such as `GET /v1/jobs/{id} 200: .result.mean_r2 is a number`. A later release
may add facts and may lose none. So a null has no type, and a CSV column is known by its position.
"""

import csv
import io
import json
import re
import tempfile
from pathlib import Path

import numpy as np

from harness import ENDLESS, SMALL, percwalk

VOXELS = bytes((7 * i + i // 16) % 5 > 0 for i in range(512))
SHAPE = "8,8,8"

# Between them, these give every field and each of its words, and reach the main kernels.
SPECS = {
    "defaults": {"dimension": 2, "walk_time": 1000, "clusters": 300},
    "threshold": {"dimension": 3, "percolation": "site", "lattice": "hypercubic", "p": "critical",
                  "r": 0, "ensemble": "percolating", "walk_time": "1e3", "clusters": 200, "sets": 2,
                  "name": "threshold", "priority": 1, "executor": "local"},
    "all clusters": {"dimension": 2, "percolation": "bond", "lattice": "triangular", "p": 0.6,
                     "ensemble": "all", "walk_time": 100, "clusters": 500},
    "sierpinski": {"dimension": 2, "percolation": "bond", "lattice": "sierpinski", "level": 2,
                   "walk_time": 100, "clusters": 500},
    "auto": {"dimension": 2, "r": 0.5, "start": "equilibrium", "walk_time": "auto",
             "bias_limit": 0.01, "target_error": 0.05},
    "tiny r": {"dimension": 3, "r": 1e-5, "start": "uniform", "walk_time": 1e4, "clusters": 90},
    "mirror": {"phases": {"0": 0, "1-9": 2}, "boundary": "mirror", "walk_time": 100,
               "clusters": 300},
    "periodic": {"phases": {"0": 0.1, "1": 1}, "boundary": "periodic", "spacing": [2, 1, 1],
                 "laps": 2, "walk_time": 100, "clusters": 300},
    "exponent": {"method": "solve", "dimension": 2, "percolation": "bond", "limit": "insulator",
                 "size": [4, 8, 16], "clusters": 200},
    "superconductor": {"method": "solve", "dimension": 3, "limit": "superconductor",
                       "size": [4, 6, 16], "clusters": 60},
    "solved mixture": {"method": "solve", "dimension": 2, "r": 0.1, "size": 6,
                       "target_error": 0.05},
    "walks' exponent": {"method": "walk", "dimension": 2, "walk_time": 2000, "clusters": 1000},
    "solved image": {"method": "solve", "phases": {"<0.5": 0, ">=0.5": [1, 1, 10]}, "fields": True},
    "solved core": {"method": "solve", "phases": {"0": 0.1, "1": 1}, "axes": [0],
                    "crop": [[1, 7], [0, 8], [0, 8]], "cylinder": {"axis": 0, "radius": 3.5}},
}
STUDY = {"name": "study", "spec": {**SMALL, "clusters": 2000}, "vary": {"r": [0.5, 0.2, 0.1]}}

HEADERS = ("Allow", "ETag", "Idempotent-Replayed", "Location", "WWW-Authenticate")
TYPES = {bool: "a boolean", int: "a number", float: "a number", str: "text", list: "a list",
         dict: "an object"}


def run_specs(client):
    """The ended job of each spec, by the spec's name."""
    image = {"medium": client.post("/v1/media", VOXELS, shape=SHAPE).json["id"]}
    return {name: client.run({**spec, "seed": 1, **(image if "phases" in spec else {})})
            for name, spec in SPECS.items()}


def json_facts(value, path=""):
    if path:
        yield f"{path} exists"
    if value is not None:
        yield f"{path or '.'} is {TYPES[type(value)]}"
    if isinstance(value, dict):
        for key, field in value.items():
            yield from json_facts(field, f"{path}.{key}")
    if isinstance(value, list):
        for item in value:
            yield from json_facts(item, f"{path}[]")


def csv_facts(text):
    header = next(csv.reader(text.splitlines()))
    return [f"column {i} is {name}" for i, name in enumerate(header, 1)]


def metric_facts(text):
    for line in text.splitlines():
        if line.startswith("# TYPE "):
            yield line.removeprefix("# TYPE ")
        elif not line.startswith("#"):
            name = re.match(r"\w+", line)[0]
            for label, value in re.findall(r'(\w+)="([^"]*)"', line):
                yield f"{name} has {label}" + ("" if name.endswith("_info") else f"={value}")


class Tour:
    """Makes requests, and collects the facts of their replies."""

    def __init__(self, client):
        self.client = client
        self.facts = set()

    def note(self, subject, facts):
        self.facts.update(f"{subject}: {fact}" for fact in facts)

    def ask(self, route, item=None, body=None, headers=None, settled=True, **query):
        """Of a reply that is not `settled`, and so depends on timing, only the keys are facts."""
        method, path = route.split()
        reply = self.client.request(method, path.replace("{id}", item["id"]) if item else path,
                                    body, headers=headers, **query)
        subject = f"{route} {reply.status}"
        kind = reply.headers.get_content_type()
        self.note(subject, [f"takes {name}" for name in query])
        self.note(subject, [f"sends {name}" for name in HEADERS if name in reply.headers])
        self.note(subject, [f"sends {kind}" if reply.body else "sends no body"])
        if kind.endswith("json"):
            self.note(subject, json_facts(reply.json if settled else dict.fromkeys(reply.json)))
        elif kind == "text/csv":
            self.note(subject, csv_facts(reply.text))
        elif path == "/metrics":
            self.note(subject, metric_facts(reply.text))
        return reply


def visit_media(tour):
    for _ in ("new", "known"):
        medium = tour.ask("POST /v1/media", body=VOXELS[:16], name="a", shape="4,4",
                          type="uint8").json
    tour.client.post("/v1/media", VOXELS[:9], shape="3,3")
    tour.ask("GET /v1/media", after=tour.ask("GET /v1/media", limit=1).json["next"])
    tour.ask("GET /v1/media/{id}", medium)
    np.savez(arrays := io.BytesIO(), a=np.eye(3), b=np.eye(4))
    tour.ask("POST /v1/media", body=arrays.getvalue(), dataset="b")
    tour.ask("DELETE /v1/media/{id}", medium)
    volume = tour.client.post("/v1/media", VOXELS, shape=SHAPE).json
    tour.ask("GET /v1/media/{id}/slice", volume, axis=1, index=2, size=4)


def visit_jobs(tour):
    jobs = run_specs(tour.client)
    for job in jobs.values():
        tag = tour.ask("GET /v1/jobs/{id}", job, wait=1).headers["ETag"]
        tour.ask("GET /v1/jobs/{id}", job, headers={"If-None-Match": tag})
        tour.ask("GET /v1/jobs/{id}/series", job, after=1, wait=1)
        tour.ask("GET /v1/jobs/{id}/series", job, format="csv")
        tour.ask("GET /v1/jobs/{id}/times", job, wait=1, format="json")
        tour.ask("GET /v1/jobs/{id}/times", job, headers={"Accept": "text/csv"})
    for form in ("json", "csv"):
        tour.ask("GET /v1/jobs/{id}/sizes", jobs["exponent"], wait=1, format=form)
        tour.ask("GET /v1/jobs/{id}/sizes", jobs["superconductor"], format=form)
    for form in ("npy", "tiff"):
        tour.ask("GET /v1/jobs/{id}/field", jobs["solved image"], axis=0, quantity="potential",
                 format=form)
    tour.ask("GET /v1/jobs/{id}/field/slice", jobs["solved image"], axis=0, quantity="flux",
             component=1, across=2, index=3, size=4)
    tour.ask("GET /v1/jobs/{id}/walk", jobs["threshold"], set=2, cluster=3, sites=10)
    tour.ask("GET /v1/jobs", state="succeeded,failed", owner="local", name="threshold")
    tour.ask("GET /v1/jobs", after=tour.ask("GET /v1/jobs", limit=1).json["next"])


def visit_studies(tour):
    tour.client.run_study({"spec": SMALL, "vary": {"walk_time": [10, 20]}})
    study = tour.client.run_study(STUDY)
    for route in ("GET /v1/studies/{id}", "GET /v1/studies/{id}/table"):
        tour.ask(route, study, wait=1)
        tour.ask(route, study, format="csv")
    tour.ask("GET /v1/jobs", study=study["id"])
    tour.ask("GET /v1/studies", state="succeeded", owner="local", name="study")
    tour.ask("GET /v1/studies", after=tour.ask("GET /v1/studies", limit=1).json["next"])


def visit_summaries(tour):
    for kind in ("jobs", "studies", "media"):
        newest = tour.client.get(f"/v1/{kind}").json[kind][0]
        for form in ("text", "csv"):
            tour.ask(f"GET /v1/{kind}", format=form)
            if kind != "media":
                tour.ask(f"GET /v1/{kind}/{{id}}", newest, format=form)
    for form in ("json", "csv"):
        tour.ask("GET /v1/usage", format=form)
    for request in (SMALL, STUDY):
        tour.ask("POST /v1/estimates", body=request, settled=False)


def visit_tidying(tour, kind):
    path = f"/v1/{kind}"
    newest = tour.client.get(path).json[kind][0]
    tour.ask(f"PATCH {path}/{{id}}", newest, {"name": "renamed"})
    tour.ask(f"GET {path}", search="NAMED", ended_before="2999-01-01")
    for body in ({"action": "cancel", "ids": [newest["id"], "none"]},
                 {"action": "delete", "ended_before": "2999-01-01", "owner": "local",
                  "dry_run": True}):
        tour.ask(f"POST {path}/bulk", body=body)


def visit_life_cycle(tour, path, body):
    for _ in ("new", "replayed"):
        work = tour.ask(f"POST {path}", body=body, headers={"Idempotency-Key": path},
                        settled=False).json
    tour.ask(f"DELETE {path}/{{id}}", work)
    if path == "/v1/jobs":
        tour.ask("POST /v1/jobs/{id}/extend", work, {"clusters": 2e9}, settled=False)
    for action in ("pause", "resume", "cancel"):
        tour.ask(f"POST {path}/{{id}}/{action}", work, settled=False)
    tour.ask(f"DELETE {path}/{{id}}", work)
    tour.ask(f"GET {path}/{{id}}", work)


def visit_site(tour, daemon):
    for path in ("/", "/assets/main.js", "/openapi.yaml", "/healthz", "/metrics", "/v1/server"):
        tour.ask(f"GET {path}")
    tour.ask("POST /v1/jobs", body="{")
    tour.ask("POST /v1/jobs", body={**SMALL, "dimension": 0})
    tour.ask("DELETE /v1/jobs")
    client = daemon.add_token("ada", "viewer")
    tour.ask("GET /v1/jobs")
    tour.client = client
    tour.ask("GET /v1/server")
    tour.ask("POST /v1/jobs", body=SMALL)


def visit_commands(tour):
    overview = percwalk("--help").stdout.split("Commands:\n")[1].split("\n\n")[0]
    for command in re.findall(r"^  (\w+)", overview, re.MULTILINE):
        flags = re.findall(r"^  (--[\w-]+)( [A-Z])?", percwalk(command, "--help").stdout,
                           re.MULTILINE)
        tour.note(f"percwalk {command}",
                  [f"takes {flag}" + (" VALUE" if value else "") for flag, value in flags])
    for kind, request, tables in (("job", SMALL, ["series", "times"]),
                                  ("study", STUDY, ["series", "times", "table"])):
        with tempfile.TemporaryDirectory() as folder:
            done = percwalk("run", "-", *[f"--{name}={name}.csv" for name in tables],
                            stdin=json.dumps(request), cwd=folder)
            tour.note(f"percwalk run, a {kind}", json_facts(json.loads(done.stdout)))
            for name in tables:
                tour.note(f"percwalk run --{name}, a {kind}",
                          csv_facts(Path(folder, f"{name}.csv").read_text()))


def facts(daemon):
    """All the facts of a new daemon and its executable."""
    tour = Tour(daemon.client)
    visit_media(tour)
    visit_jobs(tour)
    visit_studies(tour)
    visit_summaries(tour)
    visit_tidying(tour, "jobs")
    visit_tidying(tour, "studies")
    visit_life_cycle(tour, "/v1/jobs", ENDLESS)
    visit_life_cycle(tour, "/v1/studies", {"spec": ENDLESS, "vary": {"dimension": [2, 3]}})
    visit_site(tour, daemon)
    visit_commands(tour)
    return tour.facts
