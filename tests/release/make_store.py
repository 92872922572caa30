"""Makes a data folder with work in every state, and records what its release showed of it."""

import contextlib
import hashlib
import io
import json
import shutil
import sqlite3
import tempfile
import time
from pathlib import Path

import numpy as np
import tifffile
from PIL import Image

from harness import ENDED, ENDLESS, SMALL, Daemon, percwalk
from workload import advanced, until

KEYED_REQUEST = {"body": json.dumps({**SMALL, "name": "keyed"}), "key": "once"}


def half_done(client, spec):
    """A paused job with a checkpoint, and 500 clusters a set still to do."""
    job = client.submit({**spec, "target_error": 1e-6, "seed": 7})
    until(client, job, lambda now: now["result"] and now["progress"]["done"] > 500, "some work")
    done = client.act(job, "pause")["progress"]["done"]
    return client.act(job, "extend", {"clusters": done // job["spec"]["sets"] + 500})


def half_solved(client):
    """A paused solve of a picture with a palette, of which one axis is done."""
    picture = Image.fromarray((np.random.default_rng(1).random((200, 200)) < 0.6).astype(np.uint8))
    picture.putpalette([255, 0, 0, 0, 0, 255])
    picture.save(file := io.BytesIO(), "PNG")
    medium = client.post("/v1/media", file.getvalue(), name="picture.png", expect=201).json["id"]
    for wait in np.geomspace(0.01, 5, 40):
        job = client.submit({"method": "solve", "medium": medium, "target_error": 1e-6,
                             "phases": {"#ff0000": 1e-3, "#0000ff": 1}})
        time.sleep(wait)
        if client.act(job, "pause")["progress"]["done"] == 1:
            return
        client.act(job, "cancel")
        client.delete(f"/v1/jobs/{job['id']}", expect=204)
    raise AssertionError("no solve was paused between its axes")


def solved_with_fields(client):
    """A solve of a calibrated stack of fractions, which is then renamed."""
    voxels = np.random.default_rng(2).integers(0, 4, (5, 6, 7)).astype(np.float32) / 4
    tifffile.imwrite(file := io.BytesIO(), voxels, imagej=True, resolution=(2, 2),
                     metadata={"spacing": 1.5, "unit": "um", "axes": "ZYX"})
    medium = client.post("/v1/media", file.getvalue(), name="stack.tif", expect=201).json["id"]
    job = client.run({"method": "solve", "medium": medium, "fields": True, "axes": [0],
                      "phases": {"<0.2": 0, ">=0.2": [1, 2, 3]}})
    client.request("PATCH", f"/v1/jobs/{job['id']}", {"name": "fields"}, expect=200)


def fill(client):
    solved_with_fields(client)
    half_solved(client)
    half_done(client, {"method": "solve", "dimension": 2, "size": [4, 8, 16]})
    client.wait(client.submit(KEYED_REQUEST["body"],
                              headers={"Idempotency-Key": KEYED_REQUEST["key"]}))
    client.run({"dimension": 2, "p": 0.2, "walk_time": 1e5, "clusters": 100, "seed": 1},
               state="failed")
    client.run_study({"spec": {**SMALL, "walk_time": 10}, "vary": {"r": [0.1, 0.5]}})
    voxels = bytes((7 * i + i // 16) % 5 > 0 for i in range(256))
    medium = client.post("/v1/media", voxels, shape="16,16", expect=201).json["id"]
    half_done(client, {"medium": medium, "phases": {"0": 0.1, "1": 1}, "walk_time": 100})
    half_done(client, {"dimension": 2, "r": 0.5, "walk_time": "auto", "bias_limit": 0.01})
    queued = half_done(client, {"dimension": 3, "walk_time": 1000, "sets": 2})
    advanced(client, client.submit({**ENDLESS, "priority": 1, "name": "endless"}))
    client.act(queued, "resume")


def record(client):
    """What clients see of all but the endless job, which moves on meanwhile."""
    paths = ["/v1/media"]
    for job in client.get("/v1/jobs", expect=200).json["jobs"]:
        if job["name"] != "endless":
            paths += [f"/v1/jobs/{job['id']}{part}" for part in ("", "/series", "/times")]
        if job["spec"].get("size"):
            paths.append(f"/v1/jobs/{job['id']}/sizes")
    for study in client.get("/v1/studies", expect=200).json["studies"]:
        paths.append(f"/v1/studies/{study['id']}")
    return {path: client.get(path, expect=200).json for path in paths}


def record_fields(client):
    job, = client.get("/v1/jobs", name="fields", expect=200).json["jobs"]
    paths = [f"/v1/jobs/{job['id']}/field?axis=0&quantity={name}" for name in ("potential", "flux")]
    return {path: hashlib.sha256(client.get(path, expect=200).body).hexdigest() for path in paths}


def make_store(target):
    with tempfile.TemporaryDirectory() as folder, Daemon(Path(folder, "data"), threads=1) as daemon:
        client = daemon.add_token("ada")
        fill(client)
        known = {"token": client.token, "keyed_request": KEYED_REQUEST, "replies": record(client),
                 "files": record_fields(client)}
        percwalk("backup", target / "data", "--data", daemon.data)
    with contextlib.closing(sqlite3.connect(target / "data/percwalk.db")) as database:
        database.execute("VACUUM")
    (target / "known.json").write_text(json.dumps(known, separators=(",", ":")) + "\n")


def finish_store(store):
    """The results that the half-done jobs of a stored folder come to, by id."""
    token = json.loads((store / "known.json").read_text())["token"]
    with tempfile.TemporaryDirectory() as folder:
        with Daemon(shutil.copytree(store / "data", Path(folder, "data"))) as daemon:
            client = daemon.client.with_token(token)
            jobs = client.get("/v1/jobs", expect=200).json["jobs"]
            client.act(next(job for job in jobs if job["name"] == "endless"), "cancel")
            return {job["id"]: client.wait(client.act(job, "resume") if job["state"] == "paused"
                                           else job)["result"]
                    for job in jobs
                    if job["name"] != "endless" and job["state"] not in ENDED}
