"""`percwalk measure`: an image job from flags, printed as a table."""

import json
import re

import numpy as np
import pytest

from harness import percwalk, run
from pictures import labels

PHASES = ("--phase", "0=0", "--phase", "1-2=1")


@pytest.fixture(scope="module")
def image(tmp_path_factory):
    array = labels((10, 16, 18), (0, 1, 2, 2))
    array[:, :, 7] = 0
    path = tmp_path_factory.mktemp("measure") / "scan.npy"
    np.save(path, array)
    return path


def document(*arguments):
    return json.loads(percwalk("measure", *arguments, "--json").stdout)


def test_the_table_shows_what_run_gives(image):
    result = run({"method": "solve", "phases": {"0": 0, "1-2": 1}}, "--image", image)["result"]
    table = percwalk("measure", image, *PHASES).stdout
    assert "10 x 16 x 18 voxels" in table and "Solved" in table
    assert max(map(len, table.splitlines())) <= 80
    rows = re.findall(r"^(\d) +(\S+) \+/- (\S+) +(\S+) \+/-", table, re.MULTILINE)
    for (_, value, error, tortuosity), axis in zip(rows, result["axes"][:2], strict=True):
        assert float(value) == pytest.approx(axis["conductivity"], rel=1e-4)
        assert float(error) == pytest.approx(axis["conductivity_error"], rel=0.06)
        assert float(tortuosity) == pytest.approx(axis["tortuosity"], rel=1e-4)
    assert re.search(r"^2 +0 +blocked", table, re.MULTILINE)


def test_each_flag_is_a_field_of_the_spec(image):
    spec = document(image, "--phase", "<1=outside", "--phase", "1=1,2,3", "--phase", ">=1.5=1e-3",
                    "--axes", "0,2", "--crop", "1:9,:,-12:", "--cylinder", "0,7,8,9.5",
                    "--spacing", "2,1,1", "--boundary", "periodic",
                    "--target-error", "1e-6")["spec"]
    expected = {"method": "solve", "phases": {"<1": "outside", "1": [1, 2, 3], ">=1.5": 0.001},
                "axes": [0, 2], "crop": [[1, 9], [None, None], [-12, None]], "spacing": [2, 1, 1],
                "cylinder": {"axis": 0, "radius": 7, "centre": [8, 9.5]}, "boundary": "periodic",
                "target_error": 1e-6}
    assert {key: spec[key] for key in expected} == expected


def test_it_walks_what_is_too_large_to_solve(image):
    flags = (image, *PHASES, "--memory", "1M", "--target-error", 0.05, "--seed", 1)
    done = percwalk("measure", *flags)
    assert "too large to solve" in done.stderr and "Walked with the seed 1" in done.stdout
    assert '"walk"' in percwalk("measure", *flags, "--method", "solve", expect=2).stderr


def test_without_phases_it_lists_the_values(image):
    message = percwalk("measure", image, expect=2).stderr
    assert re.search(r"10 x 16 x 18, with the values 0 \(\S+%\), 1 \(\S+%\), 2 ", message)


@pytest.mark.parametrize("flags, says", [
    (["--phase", "0"], "VALUE=SIGMA"),
    (["--phase", "0=1"], "values 1, 2, which phases does not cover"),
    ([*PHASES, "--phase", "0=1"], "twice"),
    (["--phase", "0-2=much"], "must be a number"),
    ([*PHASES, "--crop", "1-5"], "[start, stop]"),
    ([*PHASES, "--axes", "x"], "0, 1 and 2"),
    ([*PHASES, "--method", "walk", "--fields", "out"], "--method solve")])
def test_bad_flags_are_explained(image, flags, says):
    done = percwalk("measure", image, *flags, expect=2)
    assert says in done.stderr and done.stdout == ""
