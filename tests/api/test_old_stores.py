"""Every released format of the data folder opens, shows what it showed, and finishes its jobs.

Nothing here depends on which random walks a seed stands for, so it holds when streams change.
"""

import json
import shutil
from pathlib import Path

import pytest

from workload import advanced

STORES = Path(__file__).parent / "stores"


def as_then(now, then):
    """A reply without the fields that later releases have added."""
    if isinstance(then, dict) and isinstance(now, dict):
        return {key: as_then(now[key], then[key]) for key in then}
    if isinstance(then, list) and isinstance(now, list) and len(now) == len(then):
        return list(map(as_then, now, then))
    return now


def check_finishes(client, job, rows):
    client.act(job, "resume")
    before, after = job["result"], client.wait(job)["result"]
    assert before["walks"] < after["walks"] == job["progress"]["total"]
    assert after["walk_time"] == before["walk_time"]
    # The new walks are a part of the whole, so they move the mean by less than its old error.
    assert abs(after["mean_r2"] - before["mean_r2"]) < 5 * before["mean_r2_error"]
    series = client.series(job)
    assert as_then(series[:len(rows)], rows) == rows
    assert series[-1]["walks"] == job["spec"]["clusters"]


@pytest.mark.parametrize("name", ["format_1"])
def test_a_stored_folder_opens_and_carries_on(start_daemon, tmp_path, name):
    known = json.loads((STORES / name / "known.json").read_text())
    replies = known["replies"]
    data = shutil.copytree(STORES / name / "data", tmp_path / "data")
    client = start_daemon(data=data, threads=1).client.with_token(known["token"])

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
        check_finishes(client, job, replies[f"/v1/jobs/{job['id']}/series"])
