"""Programs written for a release's routes, fields, flags and header work as they did."""

import math
import subprocess

import interface
from harness import BINARY, DEADLINE, Daemon
from pinned import RELEASES, STREAM, as_then, assert_agree, each_release


def test_every_route_field_column_metric_and_flag_is_still_there(tmp_path):
    with Daemon(tmp_path / "data") as daemon:
        facts = interface.facts(daemon)
    lost = [f"{release}: {fact}" for release in RELEASES
            for fact in (release.folder / "interface.txt").read_text().splitlines()
            if fact not in facts]
    assert not lost, "no longer true:\n" + "\n".join(lost)


def test_specs_have_the_same_defaults_and_results(tmp_path):
    with Daemon(tmp_path / "data") as daemon:
        jobs = interface.run_specs(daemon.client)
    for release in RELEASES:
        for name, then in release.load("jobs.json").items():
            assert as_then(jobs[name]["spec"], then["spec"]) == then["spec"]
            release.assert_same_result(jobs[name]["result"], then["result"], then["spec"])


@each_release()
def test_a_c_program_gives_the_same_answers(release):
    now = subprocess.check_output([BINARY.parent / f"release_{release.number}_program"], text=True,
                                  timeout=DEADLINE).splitlines()
    then = (release.folder / "program.txt").read_text().splitlines()
    for line, old_line in zip(now, then, strict=True):
        (name, *numbers), (old_name, *old_numbers) = line.split(), old_line.split()
        numbers = list(map(float, numbers + old_numbers))
        assert name == old_name and all(map(math.isfinite, numbers))
        if name == "conductivity" and release.stream < STREAM:  # by the mixture kernel
            assert_agree(name, *numbers)
        else:
            assert line == old_line
