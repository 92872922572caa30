"""From an uploaded file to a known answer, with default settings but for the seed."""

import numpy as np
import pytest

from pictures import labels, npy, sample, tiff, upload


def measure(api, body, phases, **fields):
    spec = {"medium": upload(api, body)["id"], "phases": phases, "seed": 1, **fields}
    return api.run(spec, timeout=1200)["result"]


def check(axis, name, expected, errors=4, precision=0.01):
    """Within so many standard errors, and as precise as was asked: 1% by default."""
    value, error = axis[name], axis[f"{name}_error"]
    assert axis["percolates"] and 0 <= error <= 1.01 * precision * value, axis
    assert abs(value - expected) <= errors * error + 1e-12, axis


def check_blocked(axis):
    assert (axis["percolates"], axis["conductivity"], axis["tortuosity"]) == (False, 0, None)


def channel():
    """Solid, but for a straight pore along axis 1."""
    array = np.zeros((7, 10, 13), np.uint8)
    array[1:3, :, 2:5] = 1
    return array


def test_all_pore(api):
    for axis in measure(api, tiff(np.zeros((6, 7, 8), np.uint8)), {"0": 1})["axes"]:
        check(axis, "tortuosity", 1)


@pytest.mark.parametrize("boundary", ["mirror", "periodic"])
def test_two_slabs(api, boundary):
    array = np.zeros((8, 6, 5), np.uint8)
    array[4:] = 1
    axes = measure(api, tiff(array), {"0": 10, "1": 1}, boundary=boundary)["axes"]
    for axis, expected in zip(axes, [20 / 11, 5.5, 5.5], strict=True):
        check(axis, "conductivity", expected)


@pytest.mark.parametrize("pore, solid, dtype", [
    (255, [0], np.uint8), (2, [0, 255], np.uint8), (257, [0], np.uint16), (1, [0], bool)])
def test_a_straight_channel_with_any_labels(api, pore, solid, dtype):
    array = np.where(channel(), pore, labels(channel().shape, solid)).astype(dtype)
    phases = {str(pore): 1, **{str(value): 0 for value in solid}}
    result = measure(api, tiff(array), phases)
    check_blocked(result["axes"][0])
    check(result["axes"][1], "tortuosity", 1)
    check(result["axes"][1], "formation_factor", 91 / 6)
    check_blocked(result["axes"][2])
    assert result["volume_fractions"][str(pore)] == 6 / 91

    del phases[str(pore)]
    spec = {"medium": upload(api, tiff(array))["id"], "phases": {**phases, "0": 1}}
    assert f"value {pore}," in api.post("/v1/jobs", spec, expect=422).json["detail"]


def test_a_dead_end_conducts_nothing(api):
    array = channel()
    array[:, -1] = 0
    result = measure(api, npy(array), {"0": 0, "1": 1})
    assert len(result["axes"]) == 3 and result["conductivity"] == 0
    for axis in result["axes"]:
        check_blocked(axis)


def test_a_wall_blocks_one_axis(api):
    array = np.ones((5, 6, 8), np.uint8)
    array[:, :, 3] = 0
    axes = measure(api, npy(array), {"0": 0, "1": 1})["axes"]
    check(axes[0], "conductivity", 7 / 8)
    check(axes[1], "conductivity", 7 / 8)
    check_blocked(axes[2])


def test_closed_pores_count_in_tortuosity_but_not_in_conductivity(api):
    array = channel()
    array[4::2, 1::2, 1::2] = 1
    axis = measure(api, npy(array), {"0": 0, "1": 1})["axes"][1]
    check(axis, "conductivity", 6 / 91)
    check(axis, "tortuosity", array.sum() / channel().sum())


def test_one_upload_serves_a_job_for_each_phase(api):
    array = np.broadcast_to(np.array([0, 85, 85, 170, 170, 170], np.uint8), (5, 6))
    for value, sixths in ((0, 1), (85, 2), (170, 3)):
        phases = {"0": 0, "85": 0, "170": 0, str(value): 1}
        along, across = measure(api, npy(array), phases)["axes"]
        check(along, "conductivity", sixths / 6)
        check_blocked(across)


def test_spacing_is_honoured(api):
    """A staircase one voxel wide is a chain of resistors, with four along each axis a period."""
    array = np.zeros((1, 4, 4), np.uint8)
    for step in range(4):
        array[0, step, [step, (step + 1) % 4]] = 1
    for spacing in ([1, 1, 1], [1, 1, 25]):
        _, down, across = spacing
        resistance = 4 * (down / across + across / down)
        axes = measure(api, npy(array), {"0": 0, "1": 1}, boundary="periodic",
                       spacing=spacing)["axes"]
        check(axes[1], "conductivity", down / across / resistance)
        check(axes[2], "conductivity", across / down / resistance)


def test_a_walk_too_short_to_level_off_says_so(api):
    result = measure(api, npy(labels((200, 200), (0, 1, 1))), {"0": 0, "1": 1}, walk_time=10,
                     clusters=20000)
    assert any("level" in warning["message"] for warning in result["warnings"]), result["warnings"]


# 2.07716 is from TauFactor's overview notebook. The fibres' figures solve Kirchhoff's equations;
# PuMA gives 0.63415 for the third.

@pytest.mark.slow
@pytest.mark.no_sanitizer
def test_the_electrode_has_taufactors_tortuosity(api):
    result = measure(api, sample("taufactor_electrode.tiff").read_bytes(),
                     {"0": 1, "85": 0, "170": 0})
    check(result["axes"][0], "tortuosity", 2.07716, errors=3)


@pytest.mark.slow
@pytest.mark.no_sanitizer
@pytest.mark.parametrize("pore, solid, precision, answers", [
    (1, 0, 0.01, (0.7041, 0.7346, 0.6344)),
    (0.0257, 12, 0.03, (0.2394, 0.7079, 0.04828))])  # to 1%, this one takes minutes
def test_the_fibres_obey_kirchhoffs_equations(api, pore, solid, precision, answers):
    result = measure(api, sample("puma_100_fiberform.tif").read_bytes(),
                     {"0-89": pore, "90-255": solid}, target_error=precision)
    for axis, expected in zip(result["axes"], answers, strict=True):
        check(axis, "conductivity", expected, errors=3, precision=precision)
