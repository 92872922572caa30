"""Published and exact values, met through `percwalk run` with the walk time left to the job."""

import math

import pytest
from harness import run

pytestmark = [pytest.mark.slow, pytest.mark.no_sanitizer]

BONDS = {"dimension": 2, "percolation": "bond"}

# A spec, sigma/sigma1, its standard error, and the relative allowance for a sample's finite size.
# Those with an error are from Kirchhoff's equations on periodic samples of about 10^6 sites.
CONDUCTIVITIES = [
    ({"dimension": 2, "p": 1}, 1, 0, 0),
    ({"dimension": 3, "r": 1}, 1, 0, 0),
    ({"dimension": 1, "p": 0.5, "r": 0.2}, 1 / 3, 0, 0),
    ({**BONDS, "dimension": 1, "p": 0.9, "r": 0.25}, 1 / 1.3, 0, 0),
    ({**BONDS, "r": 0.01}, 0.1, 0, 0),
    ({**BONDS, "lattice": "triangular", "p": 1}, 1, 0, 0),
    ({**BONDS, "lattice": "sierpinski", "level": 4}, 0.6**4, 0, 0),
    ({"dimension": 3, "r": 0.1}, 0.18314, 0.00005, 0.005),
    ({"dimension": 3, "r": 0.01}, 0.03209, 0.00003, 0.005),
    ({"dimension": 3, "r": 0.01, "start": "equilibrium"}, 0.03209, 0.00003, 0.005),
    ({"dimension": 2, "r": 0.1}, 0.3330, 0.0002, 0.005),
    ({"dimension": 2, "r": 0.01}, 0.1032, 0.0004, 0.005),
    ({"dimension": 3, "p": 0.5}, 0.1062, 0.0002, 0.005),
    ({"dimension": 3, "p": 0.5, "ensemble": "all"}, 0.1062, 0.0002, 0.005),
    ({"dimension": 3, "r": 0.001}, 0.00589, 0.00003, 0.02),
]


@pytest.mark.parametrize("spec, sigma, error, allowance", CONDUCTIVITIES,
                         ids=["-".join(map(str, row[0].values())) for row in CONDUCTIVITIES])
def test_a_known_conductivity_is_met(spec, sigma, error, allowance):
    result = run({**spec, "walk_time": "auto", "target_error": 0.008, "seed": 1})["result"]
    assert result["conductivity_error"] <= 0.008 * result["conductivity"]
    tolerance = 3 * math.hypot(result["conductivity_error"], error) + allowance * sigma
    assert result["conductivity"] == pytest.approx(sigma, abs=tolerance)
    assert result["warnings"] == []


def test_a_study_of_square_bonds_gives_u_one_half():
    spec = {**BONDS, "walk_time": "auto", "target_error": 0.01, "seed": 1}
    fit = run({"spec": spec, "vary": {"r": [0.5, 0.2, 0.1, 0.03, 0.01]}})["fit"]
    assert fit["name"] == "u" and fit["exponent_error"] < 0.004
    assert fit["exponent"] == pytest.approx(0.5, abs=3 * fit["exponent_error"])
    assert fit["amplitude"] == pytest.approx(1, abs=3 * fit["amplitude_error"])
    assert fit["degrees_of_freedom"] == 3 and fit["chi2"] < 16.3  # passed once in a thousand


def test_both_ensembles_agree_within_the_drift_but_not_by_the_papers_relation():
    spec = {"dimension": 3, "walk_time": 1e4, "clusters": 50000}
    percolating = run({**spec, "seed": 1})["result"]["exponents"]
    everything = run({**spec, "seed": 2, "ensemble": "all"})["result"]["exponents"]

    ours, theirs = everything["slope"], percolating["slope"]
    error = math.hypot(ours["t_over_nu_error"], theirs["t_over_nu_error"])
    tolerance = 3 * error + abs(ours["t_over_nu_drift"])
    assert ours["t_over_nu"] == pytest.approx(theirs["t_over_nu"], abs=tolerance)
    assert ours["d_w"] - 2 > theirs["t_over_nu"] + 4 * error
