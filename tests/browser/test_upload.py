"""From a file as a user has it to a job, through the upload page and the phases."""

import numpy
import pytest
from PIL import Image
from selenium.webdriver.support.select import Select

pytestmark = pytest.mark.slow


def upload(page, path):
    page.open("images")
    page.find("[name=file]").send_keys(str(path))
    page.click("Upload")


def keys(page):
    page.find(".phases")
    return [key.get_attribute("value") for key in page.all(".phases input:not([name])")]


def test_a_dataset_is_chosen_thresholded_and_masked(page, api, tmp_path):
    odds = numpy.random.default_rng(1).random((6, 8, 10))
    odds[:, 0] = numpy.nan
    numpy.savez(tmp_path / "scan.npz", grey=numpy.zeros((4, 4, 4)), odds=odds)
    upload(page, tmp_path / "scan.npz")
    page.says("several images", ".upload .problem")
    Select(page.find("[name=dataset]")).select_by_visible_text("odds (6 × 8 × 10)")
    page.click("Upload")
    assert keys(page) == ["<0.5", ">=0.5", "nan"]

    for field, typed in zip(page.all("[name=sigma]"), ("0.5", "1", "outside")):
        field.send_keys(typed)
    page.click("Start the job")
    spec = api.wait(page.shown_id("jobs"))["spec"]
    assert spec["dataset"] == "odds"
    assert spec["phases"] == {"<0.5": 0.5, ">=0.5": 1, "nan": "outside"}


def test_colours_are_offered_as_keys(page, tmp_path):
    Image.fromarray(numpy.uint8([[(255, 0, 0), (0, 0, 0)]])).save(tmp_path / "labels.png")
    upload(page, tmp_path / "labels.png")
    assert keys(page) == ["#000000", "#ff0000"]
