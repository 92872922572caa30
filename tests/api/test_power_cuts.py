"""Power cuts lose nothing that was acknowledged, and the store always opens.

A daemon's file operations are recorded once. Each cut then rebuilds its folder as the disk might
hold it at that point (disk_model.py), starts a daemon there, and asks for all that clients were
told by then.
"""

import contextlib
import copy
import os
import random
import re
import shutil
import sqlite3
from collections import defaultdict

import pytest

from disk_model import Disk, read_log
from harness import ENDLESS, ROOT, SMALL, Daemon
from pictures import labels, npy
from preload import preload
from workload import advanced

pytestmark = [pytest.mark.slow, pytest.mark.no_sanitizer]

SOLVE = {"method": "solve", "phases": {"0": 0.1, "1": 1}, "fields": True}
STUDY = {"spec": SMALL, "vary": {"seed": [1, 2, 3]}}
UNFINISHED = ("queued", "running")


def is_gone(reply):
    return reply.status == 404


def exists(reply):
    return reply.status == 200


def in_state(*states):
    return lambda reply: reply.status == 200 and reply.json["state"] in states


class History:
    """A recorded daemon, and what its client may expect of each path from each point on."""

    def __init__(self, folder, prepare=lambda data: None):
        root, self.log = folder / "disk", folder / "log"
        root.mkdir()
        self.log.touch()
        prepare(root / "data")
        self.disk = Disk(root)
        self.daemon = Daemon(root / "data", "--no-auth", threads=1, env={
            **preload("recorder", folder), "RECORDER_FOLDER": root, "RECORDER_LOG": self.log})
        self.client = self.daemon.client
        self.promises = defaultdict(list)  # path: [(asked at, answered at, test of a reply)]

    def now(self):
        return self.log.stat().st_size

    def change(self, test, method, path, body=None, affects=None, **query):
        """Sends a request. What it makes, or else the paths it affects, must then pass the test."""
        asked = self.now()
        reply = self.client.request(method, path, body, **query)
        answered = self.now()
        assert reply.status < 300, reply
        for affected in affects or [reply.headers["Location"]]:
            self.promises[affected].append((asked, answered, test))
        return reply.headers["Location"]

    def act(self, path, action, test, body=None):
        self.change(test, "POST", f"{path}/{action}", body, affects=[path])

    def delete(self, *paths):
        affected = [known for known in self.promises if known.startswith(paths)]
        if len(paths) == 1:
            self.change(is_gone, "DELETE", paths[0], affects=affected)
        else:
            self.change(is_gone, "POST", "/v1/jobs/bulk", affects=affected,
                        body={"action": "delete", "ids": [name_of(path) for path in paths]})

    def see(self, path, *tails):
        """Waits for a job or study to succeed: it must then stay exactly as it is."""
        while path.startswith(("/v1/jobs", "/v1/studies")) and not in_state("succeeded")(
                self.client.get(path, wait=60, expect=200)):
            pass
        seen = self.now()
        for tail in ("", *tails):
            body = self.client.get(path + tail, expect=200).body
            self.promises[path + tail].append((seen, seen, lambda now, body=body: now.body == body))

    def broken_promises(self, client, cut):
        for path, promises in self.promises.items():
            kept = [test for _, answered, test in promises if answered <= cut]
            under_way = [test for asked, answered, test in promises if asked < cut < answered]
            if kept:
                reply = client.get(path)
                if not any(test(reply) for test in [kept[-1], *under_way]):
                    yield f"{path} is {reply}"

    def before_syncs(self, of=b""):
        """The points just before each sync of a path that matches."""
        records = read_log(self.log)
        return [before.end for before, record in zip(records, records[1:])
                if record.what == "sync" and re.search(of, record.data)]

    def draw_cuts(self, count):
        """Most are where they tell most: just before a sync, or just after an answer."""
        chance = random.Random(count)
        telling = {answered for each in self.promises.values() for _, answered, _ in each}
        telling = sorted(telling.union(self.before_syncs()) - {0})
        cuts = chance.sample(telling, min(len(telling), count * 4 // 5))
        anywhere = [record.end for record in read_log(self.log)]
        return cuts + chance.sample(anywhere, count - len(cuts))

    def losses(self, folder, cuts, without=None):
        """What is wrong after each cut. Syncs of paths that match `without` are ignored."""
        chance, disk, records = random.Random(1), copy.deepcopy(self.disk), read_log(self.log)
        assert set(cuts) <= {record.end for record in records}
        for record in records:
            if not (record.what == "sync" and without and re.search(without, record.data)):
                disk.play(record)
            for _ in range(cuts.count(record.end)):
                disk.salvage(folder, chance)
                yield from (f"at {record.end}: {loss}" for loss in self.look(folder, record.end))
                shutil.rmtree(folder)

    def look(self, folder, cut):
        daemon = Daemon(folder / "data", "--no-auth", threads=1)
        with contextlib.closing(daemon):
            try:
                daemon.start()
            except AssertionError:
                return [f"the store does not open: {daemon.log}"]
            losses = list(self.broken_promises(daemon.client, cut))
        with contextlib.closing(sqlite3.connect(daemon.data / "percwalk.db")) as database:
            return losses + [row for row in database.execute("PRAGMA integrity_check")
                             if row != ("ok",)]


def name_of(path):
    return path.rpartition("/")[2]


def use_images(history):
    images = []
    for side in (20, 24):
        image = history.change(exists, "POST", "/v1/media", npy(labels((8, side, 30), (0, 1, 1))))
        history.see(image, "/slice")
        images.append(image)
        job = history.change(exists, "POST", "/v1/jobs", {**SOLVE, "medium": name_of(image)})
        history.see(job, "/field?axis=0", "/field?axis=2&quantity=flux")
    history.delete(job)
    history.delete(images[0])


def use_jobs(history):
    jobs = [history.change(exists, "POST", "/v1/jobs", SMALL) for _ in range(3)]
    for job in jobs:
        history.see(job, "/series")
    history.delete(*jobs[:2])

    long = history.change(in_state(*UNFINISHED), "POST", "/v1/jobs", ENDLESS)
    advanced(history.client, name_of(long))
    history.act(long, "pause", in_state("paused"))
    history.act(long, "resume", in_state(*UNFINISHED))
    history.act(long, "cancel", in_state("cancelled"))
    history.act(long, "extend", in_state(*UNFINISHED), {"clusters": 2 * ENDLESS["clusters"]})
    history.act(long, "cancel", in_state("cancelled"))
    history.delete(long)


def use_studies(history):
    study = history.change(exists, "POST", "/v1/studies", STUDY)
    history.see(study)
    long = history.change(in_state(*UNFINISHED), "POST", "/v1/studies", {**STUDY, "spec": ENDLESS})
    # Its jobs are stopped one by one, so a cut before the answer may find any mix.
    history.promises[long].append((history.now(), history.now(), exists))
    history.act(long, "pause", in_state("paused"))
    history.act(long, "cancel", in_state("cancelled"))
    history.delete(study)


@pytest.fixture(scope="module")
def history(tmp_path_factory):
    history = History(tmp_path_factory.mktemp("recorded"))
    with history.daemon:
        use_images(history)
        history.daemon.kill()
        history.daemon.start()
        use_jobs(history)
        history.daemon.stop()
        history.daemon.start()
        use_studies(history)
    return history


def test_200_cuts_lose_nothing(history, tmp_path):
    assert list(history.losses(tmp_path / "cut", history.draw_cuts(200))) == []


@pytest.mark.parametrize("without", [rb"-wal$", rb"\.db$", rb"/upload-", rb"/media$", rb"\.part$",
                                     rb"/fields$", rb"/disk$"], ids=bytes.decode)
def test_cuts_would_show_a_missing_sync(history, tmp_path, without):
    assert next(history.losses(tmp_path / "cut", history.draw_cuts(30), without), None)


def test_cuts_during_the_first_start_leave_a_store_that_opens(tmp_path):
    history = History(tmp_path)
    with history.daemon:
        pass
    cuts = history.before_syncs() + history.before_syncs(rb"\.db$")[:1] * 20
    assert list(history.losses(tmp_path / "cut", cuts)) == []


def test_a_request_that_was_killed_before_its_sync_is_safe_once_repeated(tmp_path):
    history = History(tmp_path)
    with history.daemon:
        job = history.change(exists, "POST", "/v1/jobs", ENDLESS)
        history.client.post(f"{job}/pause", expect=200)
        history.daemon.kill()
        os.truncate(history.log, history.before_syncs()[-1])
        history.daemon.start()
        history.act(job, "pause", in_state("paused"))
        cut = history.now()
    assert list(history.losses(tmp_path / "cut", [cut] * 5)) == []


def test_cuts_during_an_upgrade_lose_nothing(tmp_path):
    release = ROOT / "tests/release/1.0/store/data"
    history = History(tmp_path, lambda data: shutil.copytree(release, data))
    with history.daemon:
        for job in history.client.get("/v1/jobs", state="succeeded", limit=3).json["jobs"]:
            body = history.client.get(f"/v1/jobs/{job['id']}").body
            history.promises[f"/v1/jobs/{job['id']}"].append(
                (0, 0, lambda now, body=body: now.body == body))
    assert len(history.promises) == 3
    assert list(history.losses(tmp_path / "cut", history.draw_cuts(30))) == []
