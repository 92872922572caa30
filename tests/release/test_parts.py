"""A release's part files are merged, mixed with today's, and carried on; its checkpoints too."""

import json
import shutil

import pytest

from harness import percwalk, run
from interface import SHAPE, VOXELS
from pinned import RELEASES, as_then, each_release


class ShardedJob:
    """A job of which a release made both shards, and the start of a single shard."""

    def __init__(self, release, name, folder):
        self.release, self.name = release, name
        self.known = release.load("parts/known.json")[name]
        self.image = []
        if "phases" in self.known["spec"]:
            (folder / "image.raw").write_bytes(VOXELS)
            self.image = ["--image", folder / "image.raw", "--shape", SHAPE]

    def part(self, which):
        return self.release.folder / f"parts/{self.name}-{which}.part"

    def shard(self, share, part):
        return percwalk("run", "-", "--shard", share, "--part", part, *self.image,
                        stdin=json.dumps(self.known["spec"]))

    def assert_merges(self, *parts):
        merged = json.loads(percwalk("merge", *parts, *self.image).stdout)
        assert merged["progress"]["done"] == 300
        self.release.assert_carried_on(merged["result"], self.known["result"], self.known["spec"])


@pytest.fixture(params=[pytest.param((release, name), id=f"{release}-{name}")
                        for release in RELEASES for name in release.load("parts/known.json")])
def job(request, tmp_path):
    return ShardedJob(*request.param, tmp_path)


def test_old_shards_merge(job):
    job.assert_merges(job.part(2), job.part(1))


def test_an_old_shard_merges_with_a_new_one(job, tmp_path):
    job.shard("2/2", tmp_path / "2.part")
    job.assert_merges(job.part(1), tmp_path / "2.part")


def test_an_unfinished_shard_carries_on(job, tmp_path):
    part = shutil.copy(job.part("begun"), tmp_path)
    assert "200 of its 300" in job.shard("1/1", part).stderr
    job.assert_merges(part)


@each_release(since=2)
def test_a_checkpoint_of_a_study_carries_on(release, tmp_path):
    known = release.load("checkpoint/known.json")
    path = shutil.copy(release.folder / "checkpoint/study", tmp_path)
    # The request has no seed: only the checkpoint knows it.
    table = run(known["request"], "--checkpoint", path)["table"]
    assert as_then(table, known["table"]) == known["table"]
