"""The command line, and `percwalk run` on jobs: flags, exit statuses, files, progress, Ctrl-C."""

import contextlib
import csv
import json
import os
import pty
import re
import select
import signal
import subprocess

import pytest

from harness import BINARY, DEADLINE, ENDLESS, SMALL, percwalk, run
from harness.command import environment

SPEC = json.dumps(SMALL)


def test_help_covers_every_command_and_fits_a_terminal():
    overview = percwalk("--help").stdout
    commands = re.findall(r"^  (\w+)  +\w", overview, re.MULTILINE)
    assert {"serve", "run", "token"} <= set(commands)
    for command in commands:
        text = percwalk(command, "--help").stdout
        assert text.startswith(f"Usage: percwalk {command}")
        assert text == percwalk("help", command).stdout
    assert max(map(len, (overview + percwalk("run", "-h").stdout).splitlines())) <= 80


def test_version_is_the_engines():
    engine = run(SMALL)["engine"]
    assert percwalk("--version").stdout.startswith(
        f"percwalk {engine['version']} (engine stream {engine['stream']}")


@pytest.mark.parametrize("arguments, says", [
    ([], "Usage"),
    (["rnu"], 'did you mean "run"'),
    (["run"], "SPEC.json"),
    (["run", "-", "extra"], '"extra"'),
    (["run", "-", "--thread", "2"], "did you mean --threads"),
    (["run", "-", "--threads"], "needs a value"),
    (["run", "-", "--threads=0"], "--threads must be a whole number from 1"),
    (["run", "-", "--cpu", "sse"], "portable, avx2 or avx512"),
    (["run", "-", "--memory", "lots"], "512M"),
    (["run", "-", "--quiet=maybe"], "--quiet"),
    (["run", "-", "--table", "t.csv"], "for studies"),
    (["run", "-", "--series", "missing/s.csv"], "missing/s.csv"),
    (["run", "missing.json"], "missing.json: No such file"),
    (["run", "--", "--help"], "cannot read --help"),
    (["run", "."], "directory"),
])
def test_bad_usage_exits_with_2(arguments, says, tmp_path):
    done = percwalk(*arguments, stdin=SPEC, expect=2, cwd=tmp_path)
    assert says in done.stderr
    assert done.stdout == ""


def test_a_flag_beats_its_variable():
    bad = {"PERCWALK_THREADS": "many"}
    assert "PERCWALK_THREADS must be" in percwalk("run", "-", stdin=SPEC, env=bad, expect=2).stderr
    assert run(SMALL, "--threads=1", env=bad)["state"] == "succeeded"
    assert run(SMALL, env={"PERCWALK_THREADS": ""})["state"] == "succeeded"


def test_the_machine_does_not_change_the_result():
    expected = run(SMALL, "--threads", 1)["result"]
    for flags in (["--threads", 7], ["--cpu", "Portable"], ["--memory", "0.25GiB"]):
        assert run(SMALL, *flags)["result"] == expected


def test_a_spec_file_gives_a_finished_document(tmp_path):
    (tmp_path / "spec.json").write_text(json.dumps({**SMALL, "sets": 3}))
    job = json.loads(percwalk("run", tmp_path / "spec.json").stdout)
    assert (job["state"], job["error"]) == ("succeeded", None)
    assert job["progress"]["done"] == job["progress"]["total"] == job["result"]["walks"] == 600
    assert job["created_at"] <= job["started_at"] <= job["finished_at"]


def test_every_kind_of_job_has_the_same_result_keys():
    critical, mixed = run(SMALL)["result"], run({**SMALL, "r": 0.1})["result"]
    assert list(critical) == list(mixed)
    assert critical["conductivity"] is None and critical["exponents"]["slope"]["d_w"] > 2
    assert mixed["exponents"] is None and mixed["mean_sites"] is None and mixed["conductivity"] > 0


def test_run_and_the_daemon_agree(api, tmp_path):
    spec = {**SMALL, "sets": 2}
    local = run(spec, "--series", tmp_path / "s.json", "--times", tmp_path / "t.json")
    served = api.run(spec)
    assert list(local) == list(served)
    assert (local["spec"], local["result"]) == (served["spec"], served["result"])
    assert json.loads((tmp_path / "s.json").read_text()) == api.series(served["id"])
    assert json.loads((tmp_path / "t.json").read_text()) == api.times(served["id"])


def test_csv_files_hold_the_same_numbers(tmp_path):
    result = run(SMALL, "--series", tmp_path / "s.CSV", env={"PERCWALK_TIMES": tmp_path / "t.csv"})
    for name in ("s.CSV", "t.csv"):
        last = list(csv.DictReader((tmp_path / name).read_text().splitlines()))[-1]
        assert float(last["mean_r2"]) == result["result"]["mean_r2"]


def test_a_failed_job_exits_with_1_and_says_why():
    hopeless = {"dimension": 2, "p": 0.05, "walk_time": 1e5, "clusters": 10}
    done = percwalk("run", "-", stdin=json.dumps(hopeless), expect=1)
    job = json.loads(done.stdout)
    assert job["state"] == "failed"
    assert "ensemble" in job["error"] and job["error"] in done.stderr


def test_output_that_is_lost_is_a_failure():
    with open("/dev/full", "wb") as full:
        done = subprocess.run([BINARY, "run", "-"], input=SPEC.encode(), stdout=full,
                              stderr=subprocess.PIPE, env=environment(), check=False)
    assert done.returncode == 1 and b"No space left" in done.stderr


@contextlib.contextmanager
def on_a_terminal(request, *flags):
    """Runs until the bar has a time left and an estimate; yields the process and its drawing."""
    screen, terminal = pty.openpty()
    with subprocess.Popen([BINARY, "run", "-", "--threads=1", *flags], stdin=subprocess.PIPE,
                          stdout=subprocess.PIPE, stderr=terminal,
                          env=environment({"TERM": "xterm"})) as process:
        try:
            os.close(terminal)
            process.stdin.write(json.dumps(request).encode())
            process.stdin.close()
            drawn = b""
            while not re.search(rb"left.*\+/-", drawn):
                assert select.select([screen], [], [], DEADLINE)[0]
                drawn += os.read(screen, 4096)
            yield process, drawn.decode()
        finally:
            process.kill()
            os.close(screen)


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_an_interrupted_job_prints_its_estimate_so_far(number, tmp_path):
    with on_a_terminal(ENDLESS, "--series", tmp_path / "s.json") as (process, drawn):
        assert re.search(r"\[[#.]{20}\] +\d+%  [\d.]+ \w+ left", drawn)
        process.send_signal(number)
        job = json.load(process.stdout)
        assert process.wait(DEADLINE) == 1
    assert job["state"] == "cancelled"
    assert 0 < job["result"]["walks"] == job["progress"]["done"] < ENDLESS["clusters"]
    assert json.loads((tmp_path / "s.json").read_text())[-1]["walks"] == job["result"]["walks"]


def test_an_interrupted_study_keeps_its_table():
    study = {"spec": ENDLESS, "vary": {"dimension": [2, 3]}}
    with on_a_terminal(study) as (process, _):
        process.send_signal(signal.SIGINT)
        document = json.load(process.stdout)
    first, second = document["table"]
    assert document["state"] == first["state"] == second["state"] == "cancelled"
    assert first["walks"] > 0 and second["walks"] is None


def test_messages_cannot_drive_a_terminal():
    done = percwalk("run", "-", stdin='{"\\u001b[2J\\n": 1}', expect=2)
    assert "\x1b" not in done.stderr and done.stderr.count("\n") == 1


@pytest.fixture
def slabs(tmp_path):
    """Flags for a raw image of two equal slabs, with the values 0 and 255, stacked on axis 0."""
    (tmp_path / "slabs.raw").write_bytes(bytes(8) + b"\xff" * 8)
    return ["--image", tmp_path / "slabs.raw", "--shape", "4,4"]


def test_an_image_job_needs_only_phases(slabs):
    job = run({"phases": {"0": 10, "255": 1}, "target_error": 0.05, "seed": 1}, *slabs)
    result = job["result"]
    assert job["spec"]["walk_time"] == "auto" and result["walk_time"] > 0
    assert result["volume_fractions"] == {"0": 0.5, "255": 0.5}
    for axis, exact in zip(result["axes"], (20 / 11, 5.5)):
        assert abs(axis["conductivity"] - exact) < 4 * axis["conductivity_error"]
    assert run(job["spec"], *slabs)["result"] == result
    assert "--image" in percwalk("run", "-", stdin=json.dumps(job["spec"]), expect=2).stderr


def test_a_value_with_no_phase_is_named(slabs):
    done = percwalk("run", "-", *slabs, stdin='{"phases": {"0": 1}}', expect=2)
    assert "255" in done.stderr


def test_a_study_can_vary_a_phase(slabs):
    spec = {"phases": {"0": 1}, "walk_time": 100, "clusters": 2000, "seed": 1}
    study = run({"spec": spec, "vary": {"phases.255": [1, 9]}}, *slabs)
    assert len(study["spec"]["medium"]) == 32
    for row, along in zip(study["table"], (1, 5)):
        assert abs(row["conductivity_1"] - along) < 4 * row["conductivity_1_error"]
