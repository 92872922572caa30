"""Programs written for release 1's routes, fields, flags and header work as they did."""

import math
import subprocess

import interface
from harness import BINARY, DEADLINE, Daemon
from pinned import RELEASE, as_then, assert_agree, assert_same_result, load


def test_every_route_field_column_metric_and_flag_is_still_there(tmp_path):
    with Daemon(tmp_path / "data") as daemon:
        facts = interface.facts(daemon)
    lost = [fact for fact in (RELEASE / "interface.txt").read_text().splitlines()
            if fact not in facts]
    assert not lost, "no longer true:\n" + "\n".join(lost)


def test_specs_have_the_same_defaults_and_results(tmp_path):
    with Daemon(tmp_path / "data") as daemon:
        jobs = interface.run_specs(daemon.client)
    for name, then in load("jobs.json").items():
        assert as_then(jobs[name]["spec"], then["spec"]) == then["spec"]
        assert_same_result(jobs[name]["result"], then["result"], then["spec"])


def test_a_c_program_gives_the_same_answers():
    now = subprocess.run([BINARY.parent / "release_1_program"], stdout=subprocess.PIPE, text=True,
                         timeout=DEADLINE, check=True).stdout.splitlines()
    then = (RELEASE / "program.txt").read_text().splitlines()
    for line, old_line in zip(now, then, strict=True):
        (name, *numbers), (old_name, *old_numbers) = line.split(), old_line.split()
        numbers = list(map(float, numbers + old_numbers))
        assert name == old_name and all(map(math.isfinite, numbers))
        if name == "conductivity":  # the program's one job for the mixture kernel
            assert_agree(name, *numbers)
        else:
            assert line == old_line
