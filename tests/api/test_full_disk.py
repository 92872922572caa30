"""On a full disk, jobs can be stopped and things deleted, and that makes room."""

import contextlib
import errno
import os
import shutil
import sqlite3
import subprocess
from pathlib import Path

import pytest

from harness import ENDLESS, ROOT, SMALL, Daemon, percwalk, wait_until
from pictures import labels, npy, upload
from preload import preload
from workload import advanced, metric

MIB = 1 << 20
SIZE = 12 * MIB
WIDE = {**SMALL, "walk_time": 10, "sets": 100}  # stores a third of a MiB


class Quota:
    """A folder with a simulated quota. `folder` is the daemon's path to it, `seen` the test's."""

    def __init__(self, scratch):
        self.seen = self.folder = scratch / "disk"
        self.folder.mkdir()
        self.options = {"env": {**preload("quota", scratch), "QUOTA_FOLDER": self.folder,
                                "QUOTA_BYTES": SIZE}}

    def free(self):
        return SIZE - sum(path.stat().st_size for path in self.seen.rglob("*") if path.is_file())

    def fill(self, leaving=0):
        with (self.seen / "ballast").open("ab") as ballast:
            ballast.truncate(max(0, ballast.tell() + self.free() - leaving))

    def close(self):
        pass


class Mount:
    """A real file system, in a mount namespace that lasts as long as a process of ours."""

    def __init__(self, scratch):
        self.folder = scratch / "disk"
        self.folder.mkdir()
        self.holder = subprocess.Popen(
            ["unshare", "--map-root-user", "--mount", "sh", "-c",
             f'mount -t tmpfs -o size={SIZE} none "$0" && echo && exec cat', self.folder],
            stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL)
        if not self.holder.stdout.readline():
            self.close()
            pytest.skip("this user may not make a mount namespace")
        self.seen = Path(f"/proc/{self.holder.pid}/root{self.folder}")
        self.options = {"wrapper": ["nsenter", "--target", self.holder.pid, "--user", "--mount",
                                    "--preserve-credentials"]}

    def free(self):
        return shutil.disk_usage(self.seen).free

    def fill(self, leaving=0):
        with (self.seen / "ballast").open("ab", buffering=0) as ballast:
            with pytest.raises(OSError, match=os.strerror(errno.ENOSPC)):
                while True:
                    ballast.write(bytes(MIB))
            ballast.truncate(ballast.tell() - leaving)

    def close(self):
        self.holder.communicate()


@pytest.fixture(params=[pytest.param(Quota, marks=pytest.mark.no_sanitizer),
                        pytest.param(Mount, marks=pytest.mark.slow)])
def disk(request, tmp_path):
    with contextlib.closing(request.param(tmp_path)) as disk:
        yield disk


@pytest.fixture
def daemon(disk):
    """Not yet started."""
    with contextlib.closing(Daemon(disk.folder / "data", "--no-auth", threads=1,
                                   **disk.options)) as daemon:
        yield daemon


def fill(disk, client):
    """Until even the room within the daemon's own files is gone."""
    def is_refused_twice():
        statuses = []
        for _ in range(2):
            disk.fill()
            statuses.append(client.post("/v1/jobs", {**SMALL, "priority": -1}).status)
        return statuses == [507, 507]

    while not is_refused_twice():
        pass
    disk.fill()


def stored_bytes(disk):
    return sum(path.stat().st_size for path in disk.seen.glob("data/percwalk.db*"))


def submit_study(client, spec, count):
    study = {"spec": spec, "vary": {"seed": list(range(1, count + 1))}}
    return "/v1/studies/" + client.post("/v1/studies", study, expect=201).json["id"]


def test_stopping_and_deleting_work_time_after_time(disk, daemon):
    client = daemon.start().client
    images = [upload(client, npy(labels((300, 300), seed=seed))) for seed in range(4)]
    rounds = [(client.submit(ENDLESS), submit_study(client, ENDLESS, 5), image) for image in images]
    advanced(client, rounds[0][0])
    restarts = [daemon.kill, daemon.stop] * 2

    for (job, study, image), end in zip(rounds, restarts):
        fill(disk, client)
        assert client.get("/healthz").json["status"] == "disk_full"
        for action, state in (("pause", "paused"), ("cancel", "cancelled")):
            for path in (f"/v1/jobs/{job['id']}", study):
                disk.fill()
                assert client.post(f"{path}/{action}", expect=200).json["state"] == state
            end()
            disk.fill()
            daemon.start()
            assert client.job(job)["state"] == client.get(study).json["state"] == state
        for path in (f"/v1/jobs/{job['id']}", study, f"/v1/media/{image['id']}"):
            disk.fill()
            client.delete(path, expect=204)
            daemon.kill()
            disk.fill()
            daemon.start().client.get(path, expect=404)


@pytest.mark.slow
def test_deleting_gives_the_space_back(disk, daemon):
    client = daemon.start().client
    kept = client.run(SMALL)
    daemon.stop()
    before = stored_bytes(disk)
    daemon.start()
    study = submit_study(client, WIDE, 12)  # more than the reserve could take in one transaction
    wait_until(lambda: client.get(study, wait=5).json["state"] == "succeeded", "the study")
    fill(disk, client)
    assert stored_bytes(disk) > before + 3 * MIB

    client.delete(study, expect=204)
    assert disk.free() > 2 * MIB and stored_bytes(disk) < before + MIB
    assert client.get("/healthz").json["status"] == "ok"
    assert client.run(SMALL)["result"] == kept["result"] and client.job(kept) == kept


def test_copying_the_log_will_need_no_new_space(tmp_path):
    """Or whatever fills the disk could take that space, and the log could never be emptied."""
    with Daemon(tmp_path / "data") as daemon:
        daemon.client.run(WIDE)
        path = daemon.data / "percwalk.db"
        with contextlib.closing(sqlite3.connect(f"file:{path}?mode=ro", uri=True)) as database:
            needed, = database.execute(
                "SELECT page_count * page_size FROM pragma_page_count, pragma_page_size").fetchone()
        assert path.stat().st_size >= needed > MIB / 3


@pytest.mark.slow
def test_bulk_requests_work(disk, daemon):
    client = daemon.start().client
    ids = [client.submit(ENDLESS)["id"] for _ in range(120)]
    for action in ("cancel", "delete"):
        fill(disk, client)
        done = client.post("/v1/jobs/bulk", {"action": action, "ids": ids}, expect=200).json
        assert done["count"] == len(ids)
    daemon.kill()
    assert metric(daemon.start().client, 'percwalk_jobs{state="cancelled"}') == 0


@pytest.mark.parametrize("room", [8 * MIB, MIB // 2], ids=["roomy", "cramped"])
def test_a_store_of_release_1_shrinks_too(disk, daemon, room):
    shutil.copytree(ROOT / "tests/release/1.0/store/data", disk.seen / "data")
    before = stored_bytes(disk)
    disk.fill(leaving=room)
    client = daemon.start().client
    fill(disk, client)
    for kind in ("studies", "jobs"):
        for item in client.get(f"/v1/{kind}", limit=1000).json[kind]:
            client.post(f"/v1/{kind}/{item['id']}/cancel")
            client.delete(f"/v1/{kind}/{item['id']}", expect=204)
    assert stored_bytes(disk) < 0.8 * before
    client.submit(SMALL)


@pytest.mark.slow
def test_a_store_with_no_room_to_be_rewritten_uses_deleted_space_again(disk, daemon, tmp_path):
    with Daemon(tmp_path / "old") as old:
        jobs = [old.client.run(WIDE) for _ in range(4)]
    with contextlib.closing(sqlite3.connect(old.data / "percwalk.db")) as database:
        database.executescript("PRAGMA auto_vacuum = NONE; VACUUM")  # as release 1 made it
    shutil.copytree(old.data, disk.seen / "data", ignore=shutil.ignore_patterns("reserve"))
    disk.fill(leaving=MIB // 2)
    client = daemon.start().client
    fill(disk, client)

    client.delete(f"/v1/jobs/{jobs[0]['id']}", expect=204)
    disk.fill()
    client.run(SMALL)
    for job in jobs[1:]:
        client.delete(f"/v1/jobs/{job['id']}", expect=204)


@pytest.mark.no_sanitizer
def test_a_token_can_be_removed(tmp_path):
    disk = Quota(tmp_path)
    data = ["--data", disk.folder / "data"]
    percwalk("token", "add", "ada", *data, **disk.options)
    for name in range(100):
        disk.fill()
        added = percwalk("token", "add", f"u{name}", *data, expect=None, **disk.options)
        if added.returncode != 0:
            break
    assert "full" in added.stderr
    percwalk("token", "remove", "ada", *data, **disk.options)
    assert "ada" not in percwalk("token", "list", *data).stdout
