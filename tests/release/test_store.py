"""A release's data folder opens, shows what it showed, and finishes its jobs as it would have."""

import hashlib
import shutil

from harness import Daemon
from pinned import as_then, each_release
from workload import advanced


def check_finishes(release, client, job, rows, expected):
    client.act(job, "resume")
    ended = client.wait(job)
    before, after = job["result"], ended["result"]
    assert job["progress"]["done"] < ended["progress"]["done"] == job["progress"]["total"]
    release.assert_carried_on(after, expected, job["spec"])
    series = client.series(job)
    assert len(series) > len(rows) and as_then(series[:len(rows)], rows) == rows
    if after["walks"]:
        assert after["walks"] == job["progress"]["total"]
        assert after["walk_time"] == before["walk_time"]
        # The new walks are a part of the whole, so they move the mean by less than its old error.
        assert abs(after["mean_r2"] - before["mean_r2"]) < 5 * before["mean_r2_error"]
        assert series[-1]["walks"] == job["spec"]["clusters"]


def check_store(release, client, known):
    replies, finished = known["replies"], release.load("store/finished.json")

    # The endless job has the higher priority, so the queued one stays as it was stored.
    endless, = client.get("/v1/jobs", name="endless", expect=200).json["jobs"]
    for path, reply in replies.items():
        assert as_then(client.get(path, expect=200).json, reply) == reply, path
    for path, digest in known.get("files", {}).items():
        assert hashlib.sha256(client.get(path, expect=200).body).hexdigest() == digest, path
    request = known["keyed_request"]
    repeat = client.post("/v1/jobs", request["body"], headers={"Idempotency-Key": request["key"]})
    assert f"/v1/jobs/{repeat.json['id']}" in replies

    advanced(client, endless, endless["progress"]["done"])
    unfinished = [reply for reply in replies.values()
                  if isinstance(reply, dict) and reply.get("state") in ("queued", "paused")]
    assert len(unfinished) == len(finished) >= 3
    for job in unfinished:
        client.act(job, "pause")
    client.act(endless, "cancel")
    for job in unfinished:
        rows = replies[f"/v1/jobs/{job['id']}/series"]
        check_finishes(release, client, job, rows, finished[job["id"]])


@each_release()
def test_a_stored_folder_opens_and_carries_on(release, tmp_path):
    known = release.load("store/known.json")
    data = shutil.copytree(release.folder / "store/data", tmp_path / "data")
    with Daemon(data, threads=1) as daemon:
        check_store(release, daemon.client.with_token(known["token"]), known)
