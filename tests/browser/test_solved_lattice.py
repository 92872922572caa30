"""Solving a lattice, from the form to the exponent to quote."""

import math
import re

import pytest

from browser import points

pytestmark = pytest.mark.slow


def in_last_digits(text):
    """0.983(4)(12) as its three numbers, and the unit of their last digit."""
    value, decimals, *errors = re.search(r"(\d\.(\d+))\((\d+)\)\((\d+)\)", text).groups()
    unit = 10.0 ** -len(decimals)
    return [float(value), *(int(error) * unit for error in errors)], unit


@pytest.mark.parametrize("preset, key, mean, published", [
    ("t/ν in 2D", "t_over_nu", "conductivity", 0.974542),
    ("s/ν in 3D", "s_over_nu", "resistivity", 0.7735),
])
def test_a_preset_gives_an_exponent_beside_the_papers(page, api, preset, key, mean, published):
    page.open("new")
    page.says(preset)
    next(card for card in page.all(".presets a") if card.text.startswith(preset)).click()
    page.says('"solve"', "#curl")
    assert page.offers("limit") and not page.offers("walk_time")
    page.fill(size="4, 6, 8, 16", clusters=200, target_error="", seed=1)
    page.click("Start the job")
    job = api.wait(page.shown_id("jobs"))
    page.says("200 samples", ".status")
    page.says("succeeded", ".status")
    scaling, sizes = job["result"]["exponents"]["scaling"], api.sizes(job)
    wanted = [scaling[key + suffix] for suffix in ("", "_error", "_systematic")]
    for place in (".readouts dd", "[data-key=Exponents] strong", "#methods"):
        numbers, unit = in_last_digits(page.text(place))
        assert numbers == pytest.approx(wanted, abs=0.51 * unit)

    assert page.figures() == ["extrapolation", "sizes", "convergence"]
    local, fit, [limit], paper = page.plotted("extrapolation").values()
    rows = [{**row, "x": 1 / row["size"]} for row in sizes]
    assert local == points(rows, "x", "local_exponent")
    assert [y for _, y, _ in fit] == [row["fitted_exponent"] for row in sizes[1:]] + wanted[:1]
    assert limit == pytest.approx((0, wanted[0], math.hypot(*wanted[1:])))
    assert [y for _, y, _ in paper] == [published] * 2
    assert page.plotted("convergence")["Set 1"] == points(api.series(job), "samples", mean)
    assert [row[0] for row in page.table("Sizes")] == ["L", "4", "6", "8", "16"]

    page.click("Jobs", "nav")
    page.says(f"{preset[:3]} = ", "td.result")
    page.click("Extend")
    page.click("Extend", "dialog")
    page.says("800 samples", "td.progress")


def test_a_study_of_solved_lattices_shows_their_exponents(page, api):
    page.open("new")
    page.fill(method="solve", size="4, 8, 16", clusters=300, sets="", varied="Percolation",
              vary="site, bond")
    page.click("Start the study")
    path = f"/v1/studies/{page.shown_id('studies')}"
    page.says("succeeded", ".status")
    assert page.figures() == ["extrapolation", "results-t_over_nu"]
    assert page.ticks("results-t_over_nu") == ["site", "bond"]
    assert [y for _, y, _ in page.plotted("results-t_over_nu")["Jobs"]] == [
        row["t_over_nu"] for row in api.get(path).json["table"]]
    assert page.table("Jobs")[0][:5] == ["percolation", "State", "L", "Samples", "t/ν"]
