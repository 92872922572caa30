"""Release 1's data folder opens, shows what it showed, and finishes its jobs as it would have."""

import shutil

from harness import Daemon
from pinned import RELEASE, as_then, assert_same_result, load, warns_of_stream
from workload import advanced


def check_finishes(client, job, rows, expected):
    client.act(job, "resume")
    before, after = job["result"], client.wait(job)["result"]
    assert before["walks"] < after["walks"] == job["progress"]["total"]
    assert after["walk_time"] == before["walk_time"]
    # The new walks are a part of the whole, so they move the mean by less than its old error.
    assert abs(after["mean_r2"] - before["mean_r2"]) < 5 * before["mean_r2_error"]
    assert_same_result(after, expected, job["spec"])
    assert warns_of_stream(after)
    series = client.series(job)
    assert as_then(series[:len(rows)], rows) == rows
    assert series[-1]["walks"] == job["spec"]["clusters"]


def check_store(client, known):
    replies, finished = known["replies"], load("store/finished.json")

    # The endless job has the higher priority, so the queued one stays as it was stored.
    endless, = client.get("/v1/jobs", name="endless", expect=200).json["jobs"]
    for path, reply in replies.items():
        assert as_then(client.get(path, expect=200).json, reply) == reply, path
    request = known["keyed_request"]
    repeat = client.post("/v1/jobs", request["body"], headers={"Idempotency-Key": request["key"]})
    assert f"/v1/jobs/{repeat.json['id']}" in replies

    advanced(client, endless, endless["progress"]["done"])
    unfinished = [reply for reply in replies.values()
                  if isinstance(reply, dict) and reply.get("state") in ("queued", "paused")]
    assert len(unfinished) == 3
    for job in unfinished:
        client.act(job, "pause")
    client.act(endless, "cancel")
    for job in unfinished:
        check_finishes(client, job, replies[f"/v1/jobs/{job['id']}/series"], finished[job["id"]])


def test_a_stored_folder_opens_and_carries_on(tmp_path):
    known = load("store/known.json")
    with Daemon(shutil.copytree(RELEASE / "store/data", tmp_path / "data"), threads=1) as daemon:
        check_store(daemon.client.with_token(known["token"]), known)
