"""CPU time and disk by owner, in /v1/usage and /metrics."""

import shutil

import pytest

from harness import ENDLESS, ROOT, SMALL, wire
from pictures import labels, npy, upload
from workload import advanced

EMPTY = {"jobs": 0, "disk_bytes": 0, "database_bytes": 0, "media_bytes": 0, "field_bytes": 0}


def usage(client):
    return {row.pop("owner"): row for row in client.get("/v1/usage", expect=200).json}


def cpu_of_jobs(client, owner):
    jobs = client.get("/v1/jobs", owner=owner).json["jobs"]
    return pytest.approx(sum(job["cpu_seconds"] for job in jobs), abs=1e-6)


def size_of(folder):
    return sum(path.stat().st_size for path in folder.iterdir())


def delete_all(client):
    for collection in ("jobs", "studies"):
        ids = [item["id"] for item in client.get(f"/v1/{collection}").json[collection]]
        for action in ("cancel", "delete"):
            client.post(f"/v1/{collection}/bulk", {"action": action, "ids": ids}, expect=200)
    for medium in client.get("/v1/media").json["media"]:
        client.delete(f"/v1/media/{medium['id']}", expect=204)


def test_deleting_frees_the_disk_and_leaves_the_cpu_time(daemon):
    client = daemon.client
    assert client.get("/v1/usage", format="csv").text.startswith("owner,jobs,cpu_seconds,")
    client.run({"method": "solve", "phases": {"0": 1, "1": 2}, "fields": True,
                "medium": upload(client, npy(labels((6, 7), (0, 1))))["id"]})
    study = client.run_study({"spec": SMALL, "vary": {"p": [0.7, 0.8]}})
    client.wait(client.act(study["jobs"][0], "extend", {"clusters": 2000}))
    client.request("PATCH", f"/v1/studies/{study['id']}", {"name": "grès"}, expect=200)
    job = client.submit(ENDLESS)
    advanced(client, job, 0)
    client.act(job, "cancel")

    row = usage(client)["local"]
    assert row["cpu_seconds"] == cpu_of_jobs(client, "local") and row["cpu_seconds"] > 0
    assert (row["jobs"], row["media_bytes"], row["field_bytes"]) == (
        4, size_of(daemon.data / "media"), size_of(daemon.data / "fields"))
    assert row["disk_bytes"] == row["database_bytes"] + row["media_bytes"] + row["field_bytes"]
    for kind in ("database", "media", "field"):
        series = f'percwalk_owner_disk_bytes{{owner="local",kind="{kind}"}}'
        assert wire.metric(client, series) == row[f"{kind}_bytes"]

    delete_all(client)
    daemon.kill()
    daemon.start()
    assert usage(client) == {"local": {**EMPTY, "cpu_seconds": row["cpu_seconds"]}}
    assert wire.metric(
        client, 'percwalk_owner_cpu_seconds_total{owner="local"}') == row["cpu_seconds"]


def test_the_estimate_for_the_database_follows_its_file(daemon):
    def sizes():
        estimate = sum(row["database_bytes"] for row in usage(daemon.client).values())
        daemon.stop()
        return estimate, (daemon.data / "percwalk.db").stat().st_size

    before = sizes()
    daemon.start().client.run_study({"spec": SMALL, "vary": {"seed": list(range(60))}})
    estimated, real = (new - old for new, old in zip(sizes(), before))
    assert estimated == pytest.approx(real, rel=0.25)


def test_only_an_admin_sees_other_owners(start_daemon):
    daemon = start_daemon("--anonymous-read")
    ada, bo = daemon.add_token("ada"), daemon.add_token("b\\o")
    for client in (ada, bo):
        client.run(SMALL)
    for client, owners in [(daemon.add_token("root", "admin"), ["ada", "b\\o"]), (ada, ["ada"]),
                           (daemon.add_token("wall", "viewer"), []), (daemon.client, [])]:
        assert list(usage(client)) == owners
        assert [row["owner"] for row in client.get("/v1/usage", format="csv").csv] == owners
        assert [line for line in client.get("/metrics").text.splitlines()
                if line.startswith("percwalk_owner_jobs")] == [
            'percwalk_owner_jobs{owner="%s"} 1' % owner.replace("\\", "\\\\") for owner in owners]


def test_release_1s_store_gets_its_totals(start_daemon, tmp_path):
    data = shutil.copytree(ROOT / "tests/release/1.0/store/data", tmp_path / "old")
    daemon = start_daemon(data=data)
    admin = daemon.add_token("root", "admin")
    jobs = admin.get("/v1/jobs").json["jobs"]
    ids = [job["id"] for job in jobs]
    admin.post("/v1/jobs/bulk", {"action": "cancel", "ids": ids}, expect=200)

    rows = usage(admin)
    assert sum(row["jobs"] for row in rows.values()) == len(jobs)
    medium, = admin.get("/v1/media").json["media"]
    assert rows[medium["owner"]]["media_bytes"] == medium["bytes"]
    for owner, row in rows.items():
        assert row["cpu_seconds"] == cpu_of_jobs(admin, owner)
    delete_all(admin)
    assert usage(admin) == {owner: {**row, **EMPTY} for owner, row in rows.items()}
