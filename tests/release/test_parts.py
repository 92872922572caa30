"""Part files that release 1 wrote are merged, mixed with today's, and carried on."""

import json
import shutil

import pytest

from harness import percwalk
from interface import SHAPE, VOXELS
from pinned import RELEASE, assert_same_result, load, warns_of_stream

PARTS = RELEASE / "parts"


class ShardedJob:
    """A job of which release 1 made both shards, and the start of a single shard."""

    def __init__(self, name, folder):
        self.name = name
        self.known = load("parts/known.json")[name]
        self.image = []
        if "phases" in self.known["spec"]:
            (folder / "image.raw").write_bytes(VOXELS)
            self.image = ["--image", folder / "image.raw", "--shape", SHAPE]

    def part(self, which):
        return PARTS / f"{self.name}-{which}.part"

    def shard(self, share, part):
        return percwalk("run", "-", "--shard", share, "--part", part, *self.image,
                        stdin=json.dumps(self.known["spec"]))

    def assert_merges(self, *parts):
        merged = json.loads(percwalk("merge", *parts, *self.image).stdout)
        assert merged["result"]["walks"] == self.known["result"]["walks"]
        assert_same_result(merged["result"], self.known["result"], self.known["spec"])
        assert warns_of_stream(merged["result"])


@pytest.fixture(params=["lattice", "image"])
def job(request, tmp_path):
    return ShardedJob(request.param, tmp_path)


def test_old_shards_merge(job):
    job.assert_merges(job.part(2), job.part(1))


def test_an_old_shard_merges_with_a_new_one(job, tmp_path):
    job.shard("2/2", tmp_path / "2.part")
    job.assert_merges(job.part(1), tmp_path / "2.part")


def test_an_unfinished_shard_carries_on(job, tmp_path):
    part = shutil.copy(job.part("begun"), tmp_path)
    assert "200 of its 300" in job.shard("1/1", part).stderr
    job.assert_merges(part)
