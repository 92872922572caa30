"""Solved images have the right answers, within errors that are bounds."""

import json

import numpy as np
import pytest

import kirchhoff
from harness import run
from pictures import codes, labels, npy, sample, upload

SOLVE = {"method": "solve"}
ROUNDING = 1e-11  # of the dense solve, over the largest sigma


def solve(api, array, phases, **fields):
    spec = {**SOLVE, "medium": upload(api, npy(array))["id"], "phases": phases, **fields}
    return api.run(spec)["result"]


def assert_bounds(row, name, exact, slack=0):
    assert abs(row[name] - exact) <= row[f"{name}_error"] + slack + 1e-14 * abs(exact), (row, exact)


def random_image(seed, walkable=False):
    """An array, its sigmas by value and axis, and the rest of its spec."""
    dice = np.random.default_rng(seed)
    axes = dice.choice([1, 2, 3], p=[0.1, 0.4, 0.5])
    shape = dice.integers(1, (0, 60, 18, 8)[axes], axes)
    count = dice.integers(2, 6)
    decades = 1 if walkable else dice.choice([1, 3, 6])
    directed = not walkable and dice.random() < 0.3
    sigmas = np.repeat(10**(-decades * dice.random((count, axes if directed else 1))),
                       1 if directed else axes, axis=1) * 10.0**dice.integers(-9, 9)
    if dice.random() < 0.7:
        sigmas[0] = 0
    if directed and axes > 1:
        sigmas[-1, 0] = 0
    array = dice.integers(0, count, shape).astype(np.uint8)
    array.flat[0] = 1
    stretch = 2 if walkable else dice.choice([1, 3, 30])
    return array, sigmas, {
        "phases": {str(value): list(row) if directed else row[0]
                   for value, row in enumerate(sigmas)},
        "spacing": list(stretch**dice.random(axes)),
        "boundary": dice.choice(["mirror", "periodic"])}


def check_against_a_dense_solve(api, seed):
    array, sigmas, fields = random_image(seed)
    target = (1e-2, 1e-4, 1e-7)[seed % 3]
    result = solve(api, array, **fields, target_error=target)
    sigma, spacing = sigmas[array], fields["spacing"]
    slack = ROUNDING * sigmas.max()
    if fields["boundary"] == "periodic":
        tensor = kirchhoff.periodic_tensor(sigma, spacing)
        exact = np.diag(tensor)
        for term in result["off_diagonal"] or []:
            assert_bounds(term, "conductivity", tensor[tuple(term["axes"])], slack)
    else:
        exact = [kirchhoff.between_mirrors(sigma, spacing, axis)[0] for axis in range(array.ndim)]
    assert "stalled" not in codes(result)
    assert_bounds(result, "conductivity", np.mean(exact), slack)
    for axis, expected in zip(result["axes"], exact, strict=True):
        assert_bounds(axis, "conductivity", expected, slack)
        assert axis["conductivity_error"] <= target * axis["conductivity"]
        assert axis["percolates"] == (axis["conductivity"] > 0)
        if axis["percolates"]:
            mean = sigma[..., axis["axis"]].mean()
            assert axis["tortuosity"] == pytest.approx(mean / axis["conductivity"], rel=1e-12)


@pytest.mark.parametrize("seeds", [range(40),
                                   pytest.param(range(40, 1000), marks=pytest.mark.slow)])
def test_random_images_equal_a_dense_solve(api, seeds):
    for seed in seeds:
        print("seed", seed)
        check_against_a_dense_solve(api, seed)


@pytest.mark.parametrize("seeds", [range(6), pytest.param(range(6, 60), marks=pytest.mark.slow)])
def test_walks_and_solves_agree(api, seeds):
    for seed in seeds:
        array, _, fields = random_image(seed, walkable=True)
        solved = solve(api, array, **fields)
        walked = solve(api, array, **fields, method="walk", target_error=0.02, seed=seed)
        assert walked["volume_fractions"] == solved["volume_fractions"]
        for walk, exact in zip(walked["axes"], solved["axes"], strict=True):
            assert walk["percolates"] == exact["percolates"], seed
            assert walk["connected_fraction"] == exact["connected_fraction"], seed
            assert_bounds(exact, "conductivity", walk["conductivity"],
                          4 * walk["conductivity_error"])


@pytest.mark.parametrize("boundary", ["mirror", "periodic"])
def test_a_blocked_axis_is_exactly_zero(api, boundary):
    array = labels((9, 10, 11), (0, 1, 1, 1))
    array[:, 4] = 0
    axes = solve(api, array, {"0": 0, "1": 1}, boundary=boundary)["axes"]
    assert axes[1] == {**dict.fromkeys(axes[1]), "axis": 1, "percolates": False, "conductivity": 0,
                       "conductivity_error": 0, "connected_fraction": 0}
    assert axes[0]["conductivity"] > 0 and axes[2]["conductivity"] > 0


def test_256_layers_with_a_contrast_of_1e12(api):
    sigmas = np.random.default_rng(1).permutation(np.geomspace(1e-6, 1e6, 256))
    array = np.broadcast_to(np.arange(256, dtype=np.uint8)[:, None, None], (256, 5, 6))
    axes = solve(api, array, {str(value): sigma for value, sigma in enumerate(sigmas)})["axes"]
    for axis, exact in zip(axes, [1 / np.mean(1 / sigmas), sigmas.mean(), sigmas.mean()]):
        assert_bounds(axis, "conductivity", exact)
        assert axis["conductivity_error"] <= 1e-4 * axis["conductivity"]


@pytest.mark.parametrize("method", ["solve", "walk"])
def test_axes_that_are_not_asked_for_are_null(api, method):
    array, phases = labels((6, 7, 8), (0, 1, 1, 1)), {"0": 0, "1": 1}
    whole = solve(api, array, phases)["axes"]
    result = solve(api, array, phases, axes=[2], method=method, target_error=0.02, seed=1)
    for axis in result["axes"][:2]:
        assert axis == {**dict.fromkeys(axis), "axis": axis["axis"]}
    assert result["conductivity"] == result["axes"][2]["conductivity"]
    assert_bounds(whole[2], "conductivity", result["conductivity"],
                  4 * result["conductivity_error"])


def test_a_cropped_core_refers_to_its_inside(api):
    rows, columns = np.ogrid[:24, :24]
    disc = np.hypot(rows - 11.5, columns - 11.5) <= 10
    layers = np.broadcast_to(np.array([1, 0, 0, 0, 1], np.uint8)[:, None, None], (5, 24, 24))
    phases, crop = {"0": 1, "1": 0.25}, [[1, 5], [0, 24], [1, 24]]
    masked = solve(api, layers, phases, crop=crop, cylinder={"axis": 0, "radius": 10})
    labelled = solve(api, np.where(disc, layers, 2), {**phases, "2": "outside"}, crop=crop,
                     axes=[0])
    assert masked["axes"] == labelled["axes"] and masked["shape"] == [4, 24, 23]
    along, across, _ = masked["axes"]
    assert_bounds(along, "conductivity", 4 / 7)
    assert_bounds(along, "tortuosity", 3.25 / 4 * 7 / 4)
    assert (along["connected_fraction"], across["conductivity"]) == (1, None)
    assert (codes(masked), codes(labelled)) == (["across_sample"], [])


def assert_printed(value, printed):
    """Within 2e-4, or the last digit given."""
    digits = len(f"{printed:.12f}".rstrip("0").partition(".")[2])
    assert abs(value - printed) <= max(2e-4 * printed, 0.51 * 10**-digits)


# The tortuosities are TauFactor's own. The fibres' figures solve Kirchhoff's equations.
@pytest.mark.slow
@pytest.mark.no_sanitizer
@pytest.mark.parametrize("name, phases, quantity, answers", [
    ("taufactor_electrode.tiff", {"0": 1, "85-170": 0}, "tortuosity", [2.07716]),
    ("puma_100_fiberform.tif", {"0-89": 1, "90-255": 0}, "conductivity", [0.7041, 0.7346, 0.6344]),
    ("puma_100_fiberform.tif", {"0-89": 0.0257, "90-255": 12}, "conductivity",
     [0.2394, 0.7079, 0.04828]),
    ("taufactor_500.tiff.zip", {"255": 1, "0-254": 0}, "tortuosity", [4.2431, 1.1513, 1.3905])])
def test_public_images(name, phases, quantity, answers):
    spec = {**SOLVE, "phases": phases, "axes": list(range(len(answers)))}
    result = run(spec, "--image", sample(name), timeout=600)["result"]
    for axis, printed in zip(result["axes"], answers):
        assert_printed(axis[quantity], printed)


@pytest.mark.slow
def test_the_cases_beside_the_public_images():
    index = sample("../cases/cases.jsonl")
    if not index.exists():
        pytest.skip(f"there is no {index}")
    cases = [case for case in map(json.loads, index.read_text().splitlines())
             if "conductivity" in case]
    assert cases
    for case in cases:
        print(case)
        result = run({**SOLVE, **case["spec"]}, "--image", index.parent / case["file"],
                     *case.get("flags", []))["result"]
        for axis, printed in zip(result["axes"], case["conductivity"], strict=True):
            if printed is None:
                assert axis["conductivity"] is None
            else:
                assert_printed(axis["conductivity"], printed)
