"""The requests of docs/figures.md, at small size: each gives its figure's columns and shape."""

import json
import math
import re

import pytest

from harness import ROOT, run

REQUESTS = ROOT / "docs" / "requests"
WALK_TIME = 1000

# The paper's Sec. V and Table I.
THRESHOLD = {2: 0.592746, 3: 0.311607}
D_W = {2: 2.87038, 3: 3.84331}
FRACTAL_DIMENSION = {2: 91 / 48, 3: 2.52295}
NU = {2: 4 / 3, 3: 0.87642}


@pytest.fixture
def small(tmp_path):
    """Runs a request with fewer and shorter walks; returns the document, series and times."""
    def run_small(name, clusters):
        request = json.loads((REQUESTS / f"{name}.json").read_text())
        request.get("spec", request).update(walk_time=WALK_TIME, clusters=clusters)
        files = [tmp_path / "series.json", tmp_path / "times.json"]
        document = run(request, "--series", files[0], "--times", files[1])
        return [document] + [json.loads(file.read_text()) for file in files]
    return run_small


def slope(times, x, y):
    """On log-log axes, over the last decade of time: the paper's straight lines."""
    at = {row["walk_time"]: row for row in times}
    early, late = at[WALK_TIME / 10], at[WALK_TIME]
    return math.log(late[y] / early[y]) / math.log(late[x] / early[x])


def test_the_page_lists_every_request():
    page = (ROOT / "docs" / "figures.md").read_text()
    assert set(re.findall(r"\(requests/(.+?)\)", page)) == {f.name for f in REQUESTS.iterdir()}


def test_fig_1_has_a_curve_for_each_r(small):
    study, _, times = small("fig1", 4000)
    curves = [[row for row in times if row["r"] == r] for r in (0.1, 0.01, 0.001, 1e-5)]
    ends = [curve[-1]["mean_r2"] for curve in curves]
    assert ends == sorted(ends, reverse=True) and min(map(len, curves)) == 10
    assert study["fit"]["name"] == "u" and study["fit"]["conjecture"]["value"] == 0.75

    # Only r = 0.1 has levelled off this early. The value is from Kirchhoff's equations.
    first = study["table"][0]
    assert abs(first["conductivity"] - 0.18314) < 4 * first["conductivity_error"]


@pytest.mark.parametrize("name", ["fig2", "fig3"])
def test_figs_2_and_3_have_five_converging_sets(small, name):
    job, series, _ = small(name, 1000)
    for number in range(1, 6):
        rows = [row for row in series if row["set"] == number]
        assert len(rows) > 20 and rows[-1]["n_pc"] == 1000
        assert abs(rows[-1]["mean_r2"] - job["result"]["mean_r2"]) < 4 * rows[-1]["mean_r2_error"]


def test_fig_4_has_a_line_for_each_dimension(small):
    study, _, times = small("fig4", 4000)
    for row in study["table"]:
        dimension = row["dimension"]
        last = [point for point in times if point["dimension"] == dimension][-1]
        line = (2 * dimension * last["mean_t"]) ** (2 / row["d_w_paper"])  # Eq. 35
        assert math.isclose(last["mean_r2"], line)
    assert study["table"][0]["d_w_paper"] < study["table"][1]["d_w_paper"]


@pytest.mark.parametrize("name, dimension", [("fig5", 2), ("fig6", 3)])
def test_figs_5_and_6_have_the_slope_d_s(small, name, dimension):
    job, _, times = small(name, 4000)
    paper = job["result"]["exponents"]["paper"]
    assert math.isclose(slope(times, "mean_r", "mean_sites"), paper["visited_dimension"])
    bound = FRACTAL_DIMENSION[dimension] + 4 * paper["visited_dimension_error"]
    assert dimension - 1 < paper["visited_dimension"] < bound


@pytest.mark.parametrize("name, dimension", [("fig7", 2), ("fig8", 3)])
def test_figs_7_and_8_have_the_slope_minus_beta_over_nu(small, name, dimension):
    job, _, times = small(name, 4000)
    paper = job["result"]["exponents"]["paper"]
    assert math.isclose(-slope(times, "mean_r", "percolating_fraction"), paper["beta_over_nu"])
    assert 0 < times[-1]["percolating_fraction"] < THRESHOLD[dimension]
    assert paper["beta_over_nu"] > 4 * paper["beta_over_nu_error"]


@pytest.mark.parametrize("name, dimension", [("table1-2d", 2), ("table1-3d", 3)])
def test_table_1_has_its_four_columns(small, name, dimension):
    paper = small(name, 1000)[0]["result"]["exponents"]["paper"]
    short_walk_bias = 0.05  # how far this estimator still is from its limit at T = 1000
    assert abs(paper["d_w"] - D_W[dimension]) < short_walk_bias + 4 * paper["d_w_error"]
    fractal = FRACTAL_DIMENSION[dimension]
    assert math.isclose(paper["t_over_nu"], paper["d_w"] - 2 + dimension - fractal, rel_tol=1e-4)
    assert math.isclose(paper["t"], paper["t_over_nu"] * NU[dimension], rel_tol=1e-4)
    assert math.isclose(paper["d_s"], 2 * fractal / paper["d_w"], rel_tol=1e-4)
