"""`run --checkpoint`: the same command carries on to the same bits, whatever ended the last one."""

import contextlib
import json
import os
import pty
import resource
import signal
import subprocess

import numpy as np
import pytest

from harness import BINARY, DEADLINE, ENDLESS, SMALL, percwalk, run, wait_until
from harness.command import environment
from pictures import labels

# Each takes a thread about half a second, and so outlasts the wait for its first save.
WORK = {
    "fixed": {"dimension": 2, "walk_time": 1e4, "clusters": 12000, "sets": 2},
    "auto": {"dimension": 2, "r": 0.01, "walk_time": "auto", "target_error": 0.007, "seed": 1},
    "solve": {"method": "solve", "dimension": 2, "size": [8, 16, 32, 64], "clusters": 700},
    "study": {"spec": {"dimension": 2, "walk_time": 1e4, "clusters": 6000},
              "vary": {"p": [0.6, 0.65, 0.7]}},
    "walked image": {"phases": {"0": 0, "1": 1}, "target_error": 0.004, "seed": 1},
    "solved image": {"method": "solve", "phases": {"0": 0, "1": 1}, "target_error": 1e-9},
}


@pytest.fixture
def path(tmp_path):
    return tmp_path / "saved"


def image(folder, side, values=(0, 1, 1)):
    np.save(folder / "scan.npy", labels((side,) * 3, values))
    return ["--image", folder / "scan.npy"]


@contextlib.contextmanager
def running(request, *flags, **options):
    options = {"stdout": subprocess.PIPE, **options}
    with subprocess.Popen([BINARY, "run", "-", "--threads=1", *flags], stdin=subprocess.PIPE,
                          env=environment({"TERM": "xterm"}), **options) as process:
        try:
            process.stdin.write(json.dumps(request).encode())
            process.stdin.close()
            yield process
        finally:
            process.kill()


def saved_job(path):
    return json.loads(path.read_text().splitlines()[1])["jobs"][0]


def wait_for_rows(path):
    wait_until(lambda: path.exists() and saved_job(path)["series"], "a save")


def outcome(request, folder, *flags):
    """A run's document, and all that it has measured."""
    document = run(request, "--series", folder / "series.json", *flags)
    rows = document.get("table", []) + json.loads((folder / "series.json").read_text())
    return document, (document.get("result"), [{**row, "job": None} for row in rows])


@pytest.mark.parametrize("kind", [
    kind if kind == "study" else pytest.param(kind, marks=pytest.mark.slow)
    for kind in WORK])
def test_killed_work_carries_on_to_the_same_bits(kind, path, tmp_path):
    request = WORK[kind]
    flags = image(tmp_path, 80 if "solved" in kind else 16) if "image" in kind else []
    with running(request, "--checkpoint", path, *flags):
        wait_until(path.exists, "a save")
    seed = saved_job(path)["spec"]["seed"]
    document, resumed = outcome(request, tmp_path, "--checkpoint", path, *flags)
    assert document.get("table", [document["spec"]])[0]["seed"] == seed
    echo = {key: document[key] for key in ("spec", "vary")} if kind == "study" else document["spec"]
    assert resumed == outcome(echo, tmp_path, *flags)[1]

    finished = path.stat()
    assert outcome(request, tmp_path, "--checkpoint", path, *flags)[1] == resumed
    assert path.stat().st_mtime_ns == finished.st_mtime_ns
    assert not path.with_suffix(".lock").exists()


def test_a_hang_up_saves_and_prints_the_estimate_so_far(path, tmp_path):
    with running(ENDLESS, "--checkpoint", path) as process:
        wait_for_rows(path)
        process.send_signal(signal.SIGHUP)
        first = json.load(process.stdout)
        assert process.wait(DEADLINE) == 1
    assert first["state"] == "cancelled" and first["result"]["walks"] > 0
    assert saved_job(path)["cpu_seconds"] == pytest.approx(first["cpu_seconds"], abs=1e-3)

    with running(ENDLESS, "--checkpoint", path) as process:
        wait_until(path.with_suffix(".lock").exists, "the run to start")
        process.send_signal(signal.SIGHUP)
        assert json.load(process.stdout)["result"]["walks"] >= first["result"]["walks"]

    # The row that ended the interrupted series is none of the job's own.
    before = saved_job(path)
    with running(ENDLESS, "--checkpoint", path) as process:
        wait_until(lambda: len(saved_job(path)["series"]) > len(before["series"]), "more rows")
    rows = saved_job(path)["series"]
    assert outcome({**ENDLESS, "clusters": rows[-1]["walks"]}, tmp_path)[1][1] == [
        {**row, "job": None} for row in rows]


@pytest.mark.parametrize("connect", [pty.openpty, os.pipe])
def test_the_files_are_written_when_the_terminal_has_gone(connect, path, tmp_path):
    screen, terminal = connect()
    with running(ENDLESS, "--checkpoint", path, "--times", tmp_path / "times.json",
                 stdout=terminal, stderr=terminal) as process:
        os.close(terminal)
        wait_for_rows(path)
        os.close(screen)
        process.send_signal(signal.SIGHUP)
        assert process.wait(DEADLINE) == 1
    walks = json.loads((tmp_path / "times.json").read_text())[-1]["walks"]
    assert walks >= saved_job(path)["series"][-1]["walks"]


@pytest.mark.slow
def test_under_nohup_a_hang_up_changes_nothing_and_the_file_stays_in_use(path):
    with running(ENDLESS, "--checkpoint", path,
                 preexec_fn=lambda: signal.signal(signal.SIGHUP, signal.SIG_IGN)) as process:
        wait_until(path.exists, "a save")
        process.send_signal(signal.SIGHUP)
        for _ in range(2):  # an interrupted run would save only once more
            before = saved_job(path)
            wait_until(lambda before=before: saved_job(path) != before, "another save")
        for _ in range(2):
            assert "in use by another run" in refusal(ENDLESS, "--checkpoint", path)


def refusal(request, *flags):
    done = percwalk("run", "-", *flags, stdin=json.dumps(request), expect=2)
    assert done.stdout == ""
    return done.stderr


def test_more_clusters_extend_it(path):
    run(SMALL, "--checkpoint", path)
    larger = {**SMALL, "clusters": 777, "name": "larger"}
    assert run(larger, "--checkpoint", path)["result"] == run(larger)["result"]
    assert "clusters 777 and not 200" in refusal(SMALL, "--checkpoint", path)


@pytest.mark.parametrize("request_, spoil, says", [
    ({**SMALL, "r": 0.5}, bytes, "another spec, with r 0 and not 0.5"),
    ({**SMALL, "seed": 2}, bytes, "seed 1 and not 2"),
    ({**SMALL, "clusters": 900, "target_error": 0.1}, bytes, "target_error null and not 0.1"),
    ({"spec": SMALL, "vary": {"seed": [1]}}, bytes, "from a job, not a study"),
    (SMALL, lambda saved: saved[:-40], "damaged"),
    (SMALL, lambda saved: saved[:30], "damaged"),
    (SMALL, lambda saved: saved.replace(b'"walks":2,', b'"walks":3,'), "damaged"),
    (SMALL, lambda saved: saved.replace(b":1,", b":2,", 1), "newer release"),
    (SMALL, lambda saved: b"my thesis", "not a checkpoint")])
def test_another_file_is_refused_and_left_alone(request_, spoil, says, path):
    run(SMALL, "--checkpoint", path)
    path.write_bytes(content := spoil(path.read_bytes()))
    assert says in refusal(request_, "--checkpoint", path)
    assert path.read_bytes() == content and list(path.parent.iterdir()) == [path]


def test_an_image_must_be_the_same_and_measure_shares_the_file(path, tmp_path):
    spec, flags = {"method": "solve", "phases": {"0": 0, "1": 1}}, image(tmp_path, 6)
    first = run(spec, "--checkpoint", path, *flags)
    again = json.loads(percwalk("measure", flags[1], "--phase", "0=0", "--phase", "1=1", "--json",
                                "--checkpoint", path).stdout)
    assert (again["spec"], again["result"]) == (first["spec"], first["result"])
    assert "without --fields" in refusal(spec, "--checkpoint", path, *flags, "--fields", path)
    assert "another image" in refusal(spec, "--checkpoint", path, *image(tmp_path, 6, (0, 1)))


def test_a_path_that_cannot_be_written_is_refused_at_once(path, tmp_path):
    os.mkfifo(path)
    for bad in (tmp_path / "missing/saved", tmp_path, path, "-"):
        assert "cannot write" in refusal(ENDLESS, "--checkpoint", bad)
    assert "--part" in refusal(SMALL, "--checkpoint", path, "--shard", "1/2")


def test_a_save_that_fails_costs_neither_the_result_nor_the_last_save(path):
    def limit_files():
        signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
        resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100))

    run(SMALL, "--checkpoint", path)
    before = path.read_bytes()
    done = percwalk("run", "-", "--checkpoint", path, stdin=json.dumps({**SMALL, "clusters": 300}),
                    preexec_fn=limit_files)
    assert json.loads(done.stdout)["result"]["walks"] == 300
    assert done.stderr.count("checkpoint is falling behind") == 1 and path.read_bytes() == before
