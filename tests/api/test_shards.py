"""`percwalk run --shard` and `percwalk merge`, and what needs no cluster of `serve --slurm`."""

import base64
import json
import os
import signal
import subprocess

import numpy
import pytest

from harness import BINARY, DEADLINE, ENDLESS, SMALL, percwalk, run, wait_until

SPEC = {"dimension": 2, "walk_time": 1000, "clusters": 1001, "sets": 3, "seed": 4}


def shard(spec, share, *flags, **options):
    return percwalk("run", "-", "--shard", share, *flags, stdin=json.dumps(spec), **options)


def write_parts(folder, spec, count, *flags):
    paths = [folder / f"{i}.part" for i in range(1, count + 1)]
    for i, path in enumerate(paths, 1):
        path.write_text(shard(spec, f"{i}/{count}", *flags).stdout)
    return paths


def merge(*arguments):
    return json.loads(percwalk("merge", *arguments).stdout)


def refusal(*paths):
    done = percwalk("merge", *paths, expect=1)
    assert done.stdout == ""
    return done.stderr


@pytest.fixture(scope="module")
def parts(tmp_path_factory):
    return write_parts(tmp_path_factory.mktemp("parts"), SPEC, 7)


def test_parts_in_any_order_and_twice_over_give_the_whole_run(parts, tmp_path):
    whole = run(SPEC, "--series", tmp_path / "whole.csv")
    merged = merge(*reversed(parts), parts[2], "--series", tmp_path / "merged.csv")
    assert merged["state"] == "succeeded"
    assert (merged["spec"], merged["result"]) == (whole["spec"], whole["result"])
    assert (tmp_path / "merged.csv").read_text() == (tmp_path / "whole.csv").read_text()


def test_missing_shards_are_named(parts):
    assert "of 7 shards: 2,5-7\n" in refusal(parts[0], parts[2], parts[3])


@pytest.mark.parametrize("change", [{"seed": 5}, {"r": 0.5}, {"walk_time": 999}, {"sets": 2},
                                    {"clusters": 1200}])
def test_a_foreign_part_is_named_even_if_it_comes_first(parts, tmp_path, change):
    (tmp_path / "other").write_text(shard({**SPEC, **change}, "1/7").stdout)
    message = refusal(tmp_path / "other", *parts[1:])
    assert "other: it is foreign" in message and "of 7 shards: 1\n" in message


def test_damaged_and_absent_files_are_named(parts, tmp_path):
    text = parts[0].read_text()
    (tmp_path / "short").write_text(text[:-40])
    part = json.loads(text)
    tally = bytearray(base64.b64decode(part["tally"]))
    tally[len(tally) // 2] ^= 1
    (tmp_path / "altered").write_text(
        json.dumps({**part, "tally": base64.b64encode(tally).decode()}))
    message = refusal(*parts, tmp_path / "short", tmp_path / "altered", tmp_path / "absent")
    assert "short: it is truncated or damaged" in message
    assert "altered: it is truncated or damaged" in message
    assert "absent" in message
    assert "not a whole part" in refusal(tmp_path / "short")


@pytest.mark.parametrize("change, share, words", [
    ({"seed": None}, "1/2", "seed"),
    ({"r": 0.5, "walk_time": "auto"}, "1/2", "give a number"),
    ({"target_error": 0.01}, "1/2", "give clusters"),
    ({}, "1/4000", "3003 clusters"),
    *(({}, share, "I from 1 to N") for share in ("0/2", "3/2", "1", "1/2x", "1/-2", "a/b")),
])
def test_what_cannot_be_shared_out_is_refused(change, share, words):
    assert words in shard({**SPEC, **change}, share, expect=2).stderr


def test_an_interrupted_shard_carries_on_from_its_file(tmp_path):
    spec, part = tmp_path / "spec.json", tmp_path / "1.part"
    spec.write_text(json.dumps(ENDLESS))
    counts = []
    for stop in (signal.SIGKILL, signal.SIGTERM, signal.SIGKILL):
        before = part.exists() and part.read_text()
        with subprocess.Popen([BINARY, "run", spec, "--shard=1/1", "--part", part, "--threads=1"],
                              stderr=subprocess.PIPE, text=True) as process:
            try:
                wait_until(lambda: part.exists() and part.read_text() != before, "a save")
            finally:
                process.send_signal(stop)
            log = process.communicate(timeout=DEADLINE)[1]
        counts.append(int(log.split("1/1: ")[1].split()[0]))
    assert ENDLESS["clusters"] == counts[0] > counts[1] > counts[2]
    assert "missing or unfinished, of 1 shards: 1" in refusal(part)


def test_a_shard_that_carries_on_gives_the_same_bits(tmp_path):
    part = tmp_path / "1.part"
    shard({**SPEC, "clusters": 300}, "1/1", "--part", part)
    assert "2103 of its 3003" in shard(SPEC, "1/1", "--part", part).stderr
    assert merge(part)["result"] == run(SPEC)["result"]


def test_a_shard_does_not_overwrite_another_file(parts):
    before = parts[1].read_text()
    assert "another shard" in shard(SPEC, "1/7", "--part", parts[1], expect=1).stderr
    assert parts[1].read_text() == before


def test_an_image_job_in_shards(tmp_path):
    for name, seed in (("image.npy", 1), ("other.npy", 2)):
        numpy.save(tmp_path / name, numpy.random.default_rng(seed).integers(0, 2, (9, 8, 7), "u1"))
    image = ("--image", tmp_path / "image.npy")
    spec = {"phases": {"0": 1, "1": 0.1}, "walk_time": 200, "clusters": 500, "seed": 1}
    paths = write_parts(tmp_path, spec, 3, *image)
    assert merge(*paths, *image)["result"] == run(spec, *image)["result"]
    assert "foreign" in refusal(*paths, "--image", tmp_path / "other.npy")


def test_without_the_flag_a_slurm_job_is_refused(daemon):
    problem = daemon.client.post("/v1/jobs", {**SMALL, "executor": "slurm"}, expect=422).json
    assert problem["field"] == "executor" and "--slurm" in problem["detail"]


def test_a_controller_that_hangs_blocks_neither_the_api_nor_the_exit(start_daemon, tmp_path):
    squeue = tmp_path / "squeue"
    squeue.write_text('#!/bin/sh\ntouch "$0.called"\nsleep 1000\n')
    squeue.chmod(0o755)
    daemon = start_daemon("--slurm", tmp_path / "shared",
                          env={"PATH": f"{tmp_path}:{os.environ['PATH']}"})
    job = daemon.client.submit({**SMALL, "executor": "slurm"})
    wait_until((tmp_path / "squeue.called").exists, "squeue to be called")
    assert daemon.client.run(SMALL)["result"]["n_pc"] == SMALL["clusters"]
    assert daemon.client.act(job, "cancel")["state"] == "cancelled"
    daemon.stop()
    assert "leaving without an answer" not in daemon.log
