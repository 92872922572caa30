"""Solved lattices give the right means, tables and studies."""

import math

import pytest

from harness import run

SOLVE = {"method": "solve", "seed": 1}
BONDS = {**SOLVE, "dimension": 2, "percolation": "bond"}

# From an independent program: the spec, then the mean and the wrapping fraction with their errors.
REFERENCE = [
    (2, "bond", 4, "insulator", (0.138449, 2.8e-5), (0.517875, 1.1e-4)),
    (2, "bond", 16, "insulator", (0.0350128, 1.7e-5), (0.520897, 2.5e-4)),
    (2, "bond", 64, "insulator", (0.00902041, 1.6e-5), (0.521675, 9.1e-4)),
    (3, "bond", 4, "insulator", (0.0125555, 5.2e-6), (0.272685, 1.4e-4)),
    (3, "bond", 8, "insulator", (0.00224389, 1.9e-6), (0.261263, 2.5e-4)),
    (3, "bond", 32, "insulator", (9.02518e-5, 3.9e-7), (0.256344, 1.3e-3)),
    (2, "site", 8, "insulator", (0.0871471, 5.9e-5), (0.518698, 3.5e-4)),
    (3, "site", 8, "insulator", (0.00315823, 4.6e-6), (0.25541, 4.4e-4)),
    (4, "bond", 4, "insulator", (0.00196611, 2.7e-6), (0.209375, 4.1e-4)),
    (3, "bond", 8, "superconductor", (0.108574, 5.9e-4), (0.261361, 4e-3)),
]


def assert_agrees(row, name, value, error=0):
    assert abs(row[name] - value) <= 4 * math.hypot(row[f"{name}_error"], error), name


@pytest.mark.parametrize("target", [0.03, pytest.param(0.004, marks=pytest.mark.slow)])
@pytest.mark.parametrize("case", REFERENCE, ids=lambda case: "-".join(map(str, case[:4])))
def test_means_meet_the_reference(case, target):
    dimension, percolation, size, limit, mean, wrapping = case
    result = run({**SOLVE, "dimension": dimension, "percolation": percolation, "size": size,
                  "limit": limit, "target_error": target})["result"]
    name, other = ("conductivity", "resistivity")[::1 if limit == "insulator" else -1]
    assert result["size"] == size and result[other] is None
    assert result[f"{name}_error"] <= target * result[name]
    assert_agrees(result, name, *mean)
    assert_agrees(result, "wrapping_fraction", *wrapping)


def test_a_uniform_medium_is_exact():
    result = run({**SOLVE, "dimension": 3, "p": 1, "size": 5, "clusters": 3})["result"]
    assert result["conductivity"] == pytest.approx(1, abs=1e-9)
    assert result["wrapping_fraction"] == 1 and result["exponents"] is None


def test_the_result_is_the_last_row_of_sizes_and_ends_the_series(api):
    job = api.run({**BONDS, "size": [16, 4, 6], "clusters": 500})
    result, sizes, series = job["result"], api.sizes(job), api.series(job)
    assert job["spec"]["size"] == [row["size"] for row in sizes] == [4, 6, 16]
    assert sizes[0]["samples"] >= sizes[1]["samples"] >= sizes[2]["samples"] == 500
    assert {key: result[key] for key in sizes[-1]} == sizes[-1]
    assert_agrees(sizes[0], "conductivity", *REFERENCE[0][4])
    assert sizes[0]["local_exponent"] is None and 0.7 < sizes[2]["local_exponent"] < 1.3
    assert result["walks"] is result["mean_r2"] is result["exponents"]["slope"] is None
    assert job["progress"]["walk_time"] is None and job["progress"]["done"] == 500

    assert series[-1]["samples"] == 500 and series[-1]["resistivity"] is None
    assert series[-1]["conductivity"] == pytest.approx(result["conductivity"], rel=1e-6)
    assert api.times(job) == []
    as_csv = api.get(f"/v1/jobs/{job['id']}/sizes", format="csv").csv
    assert [float(row["conductivity"]) for row in as_csv] == [row["conductivity"] for row in sizes]


def test_a_walk_has_no_sizes(api):
    job = api.run({"dimension": 2, "walk_time": 100, "clusters": 200})
    assert api.sizes(job) == [] and job["result"]["size"] is job["spec"]["size"] is None
    assert api.get(f"/v1/jobs/{job['id']}/sizes", format="csv").text.startswith("size,samples,")
    assert list(api.times(job)[0])[-1] == "fitted_d_w"


@pytest.mark.parametrize("limit, name, other", [("insulator", "t_over_nu", "s_over_nu"),
                                                ("superconductor", "s_over_nu", "t_over_nu")])
def test_one_request_gives_an_exponent(limit, name, other):
    """In two dimensions s = t, and t/nu = 0.9826(8) (Grassberger 1999)."""
    scaling = run({**BONDS, "limit": limit, "target_error": 0.03})["result"]["exponents"]["scaling"]
    assert scaling[other] is None and scaling[f"{name}_error"] <= 0.03 * scaling[name]
    assert_agrees(scaling, name, 0.9826, math.hypot(0.0008, scaling[f"{name}_systematic"]))


def test_a_study_of_r_gives_u(api):
    """Square bonds at the threshold are self-dual, so a large sample has sigma = r^(1/2)."""
    study = api.run_study({"spec": {**BONDS, "size": 32, "clusters": 100},
                           "vary": {"r": [0.5, 0.2, 0.1]}})
    assert study["fit"]["name"] == "u"
    assert_agrees(study["fit"], "exponent", 0.5)


def test_a_study_of_the_method_takes_the_fields_of_each_and_can_be_repeated(api):
    spec = {**BONDS, "r": 0.25, "size": 32, "walk_time": 200, "target_error": 0.02}
    study = api.run_study({"spec": spec, "vary": {"method": ["walk", "solve"]}})
    walk, solve = study["table"]
    assert (walk["size"], solve["walks"], solve["size"]) == (None, None, 32)
    assert_agrees(walk, "conductivity", 0.5)
    assert_agrees(solve, "conductivity", 0.5)
    again = api.run_study({"spec": study["spec"], "vary": study["vary"]})
    assert [row["conductivity"] for row in again["table"]] == \
        [walk["conductivity"], solve["conductivity"]]


def test_a_study_of_size_warns_of_its_bare_power_law(api):
    study = api.run_study({"spec": {**BONDS, "clusters": 2000}, "vary": {"size": [4, 8, 16]}})
    assert [row["size"] for row in study["table"]] == [4, 8, 16]
    assert_agrees(study["table"][2], "conductivity", *REFERENCE[1][4])
    assert_agrees(study["fit"], "exponent", math.log(0.138449 / 0.0350128, 4))
    assert "no_corrections" in [warning["code"] for warning in study["fit"]["warnings"]]


def test_a_study_tabulates_the_exponents_of_each_limit(api):
    study = api.run_study({"spec": {**BONDS, "target_error": 0.05},
                           "vary": {"limit": ["insulator", "superconductor"]}})
    insulator, superconductor = study["table"]
    assert insulator["s"] is superconductor["t"] is superconductor["conductivity"] is None
    assert_agrees(insulator, "t", superconductor["s"], superconductor["s_error"])
    assert insulator["d_w_scaling"] > 2 and insulator["t_systematic"] >= 0


def test_a_study_of_the_dimension_gives_each_its_own_ladder(api):
    study = api.run_study({"spec": {**SOLVE, "clusters": 2}, "vary": {"dimension": [2, 4]}})
    assert study["spec"]["size"] is None
    assert study["table"][0]["size"] > study["table"][1]["size"]


def test_a_study_of_p_among_superconductors_fits_s(tmp_path):
    spec = {**BONDS, "limit": "superconductor", "size": 16, "clusters": 200}
    study = run({"spec": spec, "vary": {"p": [0.3, 0.35, 0.4]}}, "--sizes", tmp_path / "sizes.csv")
    assert study["fit"]["law"] == "resistivity = amplitude * (p_c - p)^s"
    assert 0.8 < study["fit"]["exponent"] < 1.4
    header, *rows = (tmp_path / "sizes.csv").read_text().splitlines()
    assert header.startswith("p,job,size,samples,") and len(rows) == 3
