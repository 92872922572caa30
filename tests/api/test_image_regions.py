"""Which voxels a job measures, and by which keys: crops, cores, thresholds and colours."""

import json

import numpy as np
import pytest

from pictures import QUICK, codes, labels, measure, npy, pillow, tiff, upload

PORES = labels((12, 20, 24), (0, 1, 1))
PHASES = {"0": 0, "1": 1}
Y, X = np.ogrid[:48, :48]
DISC = np.hypot(Y - 23.5, X - 23.5) <= 23.5
ROCK = labels((20, 48, 48), (0, 1, 1))


def numbers(result):
    return result["axes"], result["conductivity"], result["shape"]


@pytest.mark.parametrize("array, crop, part", [
    (PORES, [[2, 9], [0, 10], [5, 24]], np.s_[2:9, :10, 5:]),
    (np.asfortranarray(PORES), [[None, -3], [-7, None], [3, 4]], np.s_[:-3, -7:, 3:4]),
    (PORES[0], [[3, 20], [1, 9]], np.s_[3:, 1:9]),
    (labels(3000, (0, 1)), [[1000, 2100]], np.s_[1000:2100])])
def test_a_crop_is_numpys(api, array, crop, part):
    phases = {"0": 0.5, "1": 1}
    job = measure(api, npy(array), phases, crop=crop)
    assert job["spec"]["crop"] == crop
    assert job["result"]["shape"] == list(array[part].shape)
    assert job["result"] == measure(api, npy(array[part]), phases)["result"]


def test_a_study_varies_the_crop(api):
    crops = [[[0, side]] * 3 for side in (4, 8, 12)]
    spec = {"medium": upload(api, npy(PORES))["id"], "phases": PHASES, "name": "size", **QUICK}
    study = api.run_study({"spec": spec, "vary": {"crop": crops}})
    assert [(row["crop"], row["voxels"]) for row in study["table"]] == list(
        zip(crops, (64, 512, 1728)))
    assert api.job(study["jobs"][0])["name"] == "size (crop = [[0,4],[0,4],[0,4]])"
    table = api.get(f"/v1/studies/{study['id']}/table", format="csv").csv
    assert [json.loads(row["crop"]) for row in table] == crops


@pytest.mark.parametrize("axis", range(3))
def test_a_core_of_two_layers_has_their_series_conductivity(api, axis):
    core = np.where(DISC, np.array([0, 0, 0, 1], np.uint8)[:, None, None], 2).astype(np.uint8)
    result = measure(api, npy(np.moveaxis(core, 0, axis)), {"0": 1, "1": 0.25, "2": "outside"},
                     clusters=20000)["result"]
    along = result["axes"].pop(axis)
    assert abs(along["conductivity"] - 4 / 7) < 4 * along["conductivity_error"] < 0.05
    assert along["tortuosity"] == pytest.approx(3.25 / 4 / along["conductivity"])
    assert (along["connected_fraction"], result["conductivity"]) == (1, along["conductivity"])
    assert result["volume_fractions"] == {"0": 0.75, "1": 0.25, "2": 0}
    assert result["inside_fraction"] == DISC.mean()
    for across in result["axes"]:
        assert {value for key, value in across.items() if key != "axis"} == {None}
    assert "across_sample" in codes(result)


def test_a_cylinder_masks_as_a_label_does(api):
    labelled = measure(api, npy(np.where(DISC, ROCK, 2)), {**PHASES, "2": "outside"})
    masked = measure(api, npy(np.where(DISC, ROCK, 1)), PHASES,
                     cylinder={"axis": 0, "radius": 23.5})
    assert numbers(masked["result"]) == numbers(labelled["result"])
    assert masked["spec"]["cylinder"] == {"axis": 0, "radius": 23.5, "centre": [23.5, 23.5]}
    assert labelled["spec"]["phases"]["2"] == "outside"


def test_a_cylinder_is_round_and_stays_put_under_a_crop(api):
    job = measure(api, npy(ROCK), PHASES, spacing=[2, 1, 1], crop=[[0, 15], [0, 9], [4, 48]],
                  cylinder={"axis": 1, "centre": [8, 20]})
    page, column = np.ogrid[:15, 4:48]
    assert job["spec"]["cylinder"]["radius"] == 17
    assert job["result"]["inside_fraction"] == np.mean(np.hypot(2 * (page - 8), column - 20) <= 17)


def test_a_sample_that_is_not_straight_is_warned_of(api):
    chipped = np.where(DISC, ROCK, 2)
    chipped[0, :6] = 2
    phases = {**PHASES, "2": "outside"}
    assert "uneven_sample" in codes(measure(api, npy(chipped), phases)["result"])
    chipped[0] = 2
    result = measure(api, npy(chipped), phases)["result"]
    assert (result["conductivity"], codes(result)) == (None, ["across_sample"])


BALL = np.hypot(np.hypot(Y - 23.5, X - 23.5), np.arange(48)[:, None, None] - 23.5) <= 23.5


@pytest.mark.parametrize("array, warned", [
    (np.where(DISC, ROCK, 0), True),
    (np.moveaxis(np.where(DISC, ROCK, 1), 0, 2), True),
    (np.pad(np.where(DISC, ROCK, 1), ((0, 0), (2, 20), (9, 3)), constant_values=1), True),
    (ROCK, False),
    (np.pad(ROCK, ((0, 0), (5, 5), (5, 5))), False),
    (np.broadcast_to(DISC, ROCK.shape), False),
    (BALL * labels(BALL.shape, (0, 1, 1)), False)])
def test_an_unmasked_core_is_warned_of(api, array, warned):
    assert ("unmasked_core" in codes(measure(api, npy(array), PHASES)["result"])) == warned


@pytest.mark.parametrize("shape, warned", [((48, 64, 4), True), ((48, 64, 3), True),
                                           ((4, 48, 64), False), ((4, 4, 4), False)])
def test_a_last_axis_of_channels_is_warned_of(api, shape, warned):
    result = measure(api, npy(labels(shape)), {"0-255": 1})["result"]
    assert ("colour_channels" in codes(result)) == warned


def test_the_connected_fraction_is_each_axis_own(api):
    array = np.zeros((5, 6, 7), np.uint8)
    array[:, 0, 0] = array[2, 3, :] = array[2, 4, 2] = array[4, 5, 5] = 1
    axes = measure(api, npy(array), PHASES)["result"]["axes"]
    assert [axis["connected_fraction"] for axis in axes] == [5 / 210, 0, 8 / 210]


NOISE = np.random.default_rng(2).random(PORES.shape)
COLOURS = np.array([(0, 0, 0), (0, 128, 255)], np.uint8)


@pytest.mark.parametrize("body, phases", [
    (tiff(np.float32((PORES + NOISE) / 2.001 + PORES / 1000)), {"<0.5": 0, ">=0.5": 1}),
    (npy(np.where(PORES, 0.7, 0.1).astype(np.float32)), {"<0.7": 0, "0.7": 1}),
    (npy(np.where(PORES, 0.25, -1e-3)), {"<=-1e-3": 0, "0.2-0.3": 1, ">0.3": 0}),
    (tiff(np.where(PORES, 1, np.nan).astype(np.float32)), {"1": 1, "NaN": 0}),
    (tiff(COLOURS[PORES], photometric="rgb"), {"#000000": 0, "#0080FF": 1})],
    ids=["threshold", "float32", "range", "nan", "colours"])
def test_any_kind_of_key_gives_the_same_medium(api, body, phases):
    job = measure(api, body, phases)
    assert numbers(job["result"]) == numbers(measure(api, npy(PORES), PHASES)["result"])
    assert api.run(job["spec"])["result"] == job["result"]


def test_values_are_listed_as_keys_spell_them(api):
    def listed(body):
        image = upload(api, body)
        rows = api.get(f"/v1/media/{image['id']}/slice").json["rows"]
        assert sorted(map(str, rows[0])) == sorted(str(each["value"]) for each in image["values"])
        return [each["value"] for each in image["values"]]

    assert listed(npy(np.array([np.nan, 2, 0.1, -0.0], np.float32))) == [0, 0.1, 2, "nan"]
    assert listed(pillow([COLOURS[None]], "PNG")) == ["#000000", "#0080ff"]


def test_a_map_of_probabilities_is_counted_in_bins(api):
    array = np.random.default_rng(3).random((40, 50, 60), np.float32)
    image = upload(api, npy(array))
    assert image["binned"] and 1000 < image["value_count"] <= 4096
    assert sum(each["count"] for each in image["values"]) == array.size
    fractions = measure(api, npy(array), {"<0.3": 0, ">=0.3": 1})["result"]["volume_fractions"]
    assert fractions["<0.3"] == np.mean(array < 0.3)


@pytest.mark.parametrize("changes, field, words", [
    ({"crop": [[0, 24], [0, 20], [0, 12]]}, "crop", "past the image along axis 0"),
    ({"crop": [[0, 2], [5, 5], [0, 2]]}, "crop", "leaves nothing along axis 1"),
    ({"crop": [[0, 2], [0, 2]]}, "crop", "12 x 20 x 24"),
    ({"crop": [0, 2, 4]}, "crop", "[start, stop]"),
    ({"crop": [[0, 2.5]] * 3}, "crop", "whole numbers"),
    ({"cylinder": {"radius": 5}}, "cylinder", "axis"),
    ({"cylinder": {"axis": 0, "radius": 0}}, "cylinder", "above 0"),
    ({"cylinder": {"axis": 0, "centre": [22, 10]}}, "cylinder", "along axis 1, from 0 to 19"),
    ({"cylinder": {"axis": 0, "diameter": 5}}, "cylinder", "diameter"),
    ({"phases": {"0": "outside", "1": "outside"}}, "phases", "nothing conducts"),
    ({"phases": {"0": -2, "1": 1}}, "phases", "0 or more"),
    ({"phases": {"<=0.5": 0, ">=0.5": 1}}, "phases", "overlap"),
    ({"dataset": "other"}, "dataset", "uploaded")])
def test_what_does_not_suit_the_image_is_refused(api, changes, field, words):
    spec = {"medium": upload(api, npy(PORES))["id"], "phases": PHASES, **changes}
    problem = api.post("/v1/jobs", spec, expect=422).json
    assert problem["field"] == field and words in problem["detail"]
