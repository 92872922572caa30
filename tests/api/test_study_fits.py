"""Studies under `percwalk run`: their tables, their files, and the exponents that they fit."""

import csv
import json
import math

import numpy
import pytest

from harness import SMALL, percwalk, run

SQUARE_BONDS = {"dimension": 2, "percolation": "bond", "seed": 1}


def numbers(study):
    """What must not depend on who ran the study."""
    return [{**row, "job": None} for row in study["table"]], study["fits"]


def test_square_bonds_give_u_of_one_half():
    """Exactly, by duality (Eq. 13): the conductivity is the square root of r."""
    spec = {**SQUARE_BONDS, "start": "equilibrium", "walk_time": 2000, "clusters": 10000}
    study = run({"spec": spec, "vary": {"r": [0.5, 0.2, 0.1, 0.05]}})
    fit = study["fit"]
    assert fit["name"] == "u" and fit["exponent_error"] < 0.02
    assert abs(fit["exponent"] - 0.5) < 4 * fit["exponent_error"]
    assert abs(fit["amplitude"] - 1) < 4 * fit["amplitude_error"]
    assert fit["conjecture"]["value"] == study["conjectures"]["u"] == 0.5


def test_t_and_s_are_fitted_on_their_own_sides_of_the_threshold():
    spec = {**SQUARE_BONDS, "r": 0.01, "start": "equilibrium", "walk_time": 500, "clusters": 2000}
    study = run({"spec": spec, "vary": {"p": [0.1, 0.2, 0.3, "critical", 0.7, 0.8, 0.9]}})
    assert [fit["name"] for fit in study["fits"]] == ["t", "s"]
    for fit, rows, sign in zip(study["fits"], (study["table"][4:], study["table"][:3]), (1, -1)):
        (slope, _), covariance = numpy.polyfit(
            [math.log(abs(row["p"] - 0.5)) for row in rows],
            [math.log(row["conductivity"]) for row in rows], 1, cov="unscaled",
            w=[row["conductivity"] / row["conductivity_error"] for row in rows])
        assert fit["exponent"] > 0 and math.isclose(fit["exponent"], sign * slope)
        assert math.isclose(fit["exponent_error"], math.sqrt(covariance[0][0]))
    assert study["fits"][1]["points"][0]["y"] == study["table"][0]["conductivity"] / 0.01


def test_a_study_repeats_from_its_echo_here_and_in_the_daemon(api):
    spec = {"dimension": 2, "walk_time": 50, "clusters": 200}
    first = run({"name": "twice", "spec": spec, "vary": {"r": [0.5, 0.5, 0.1]}})
    echo = {key: first[key] for key in ("name", "spec", "vary")}
    assert numbers(run(echo)) == numbers(api.run_study(echo)) == numbers(first)
    assert len({row["seed"] for row in first["table"]}) == 3

    row = first["table"][2]
    assert run({**spec, "r": 0.1, "seed": row["seed"]})["result"]["mean_r2"] == row["mean_r2"]


def test_files_tell_the_jobs_apart(tmp_path):
    flags = [f"--{name}={tmp_path / name}.csv" for name in ("table", "series", "times")]
    study = run({"spec": SMALL, "vary": {"dimension": [2, 3]}}, *flags)
    for name in ("table", "series", "times"):
        rows = csv.DictReader((tmp_path / f"{name}.csv").read_text().splitlines())
        last = {int(row["dimension"]): float(row["mean_r2"]) for row in rows}
        assert last == {row["dimension"]: row["mean_r2"] for row in study["table"]}


def test_a_failed_job_leaves_the_others_their_rows():
    request = {"spec": {**SMALL, "walk_time": 1e4, "clusters": 10}, "vary": {"p": [0.05, 0.9]}}
    study = json.loads(percwalk("run", "-", stdin=json.dumps(request), expect=1).stdout)
    lost, kept = study["table"]
    assert study["state"] == lost["state"] == "failed" and "ensemble" in lost["error"]
    assert kept["state"] == "succeeded" and kept["walks"] == 10


def test_a_study_of_an_image_has_each_axis_and_no_power_law(tmp_path):
    """Two equal slabs conduct as their harmonic mean across, and as their mean along."""
    (tmp_path / "slabs.raw").write_bytes(bytes(8) + b"\xff" * 8)
    spec = {"method": "solve", "phases": {"0": 1}, "target_error": 1e-8}
    study = run({"spec": spec, "vary": {"phases.255": [0, 0.25, 4, 9]}},
                "--image", tmp_path / "slabs.raw", "--shape", "4,4")
    assert study["fit"] is None and study["fits"] == []
    for row, sigma in zip(study["table"], (0, 0.25, 4, 9), strict=True):
        across, along = 2 * sigma / (1 + sigma), (1 + sigma) / 2
        found = [row[f"{name}_{axis}"] for name in ("conductivity", "tortuosity") for axis in "012"]
        assert found == pytest.approx(
            [across, along, None, along / across if sigma else None, 1, None])
