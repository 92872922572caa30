"""Solving an image: the form's choice of method, the iterations, and the fields."""

import io

import numpy
import pytest
import tifffile

from browser import Page
from harness import Daemon, wait_until

pytestmark = pytest.mark.slow

INSULATOR = [0xdd, 0xe2, 0xe7]


def upload(api, voxels):
    file = io.BytesIO()
    numpy.save(file, numpy.uint8(voxels))
    return api.post("/v1/media", file.getvalue(), expect=201).json["id"]


def field_colours(page, *places):
    """The field's picture at these shares of its width and height."""
    return page.script("""const canvas = document.querySelector("[data-figure=field] canvas");
        return arguments[0].map(([x, y]) => [...canvas.getContext("2d").getImageData(
            x * canvas.width, y * canvas.height, 1, 1).data.slice(0, 3)]);""", places)


def test_an_image_is_solved_and_shows_where_its_current_goes(page, api, layers):
    page.open(f"new?medium={layers}")
    assert page.value("method") == "solve" and not page.offers("seed")
    for field, typed in zip(page.all("[name=sigma]"), ("0", "2, 4, 1")):
        field.send_keys(typed)
    page.fill(axes="0, 1", fields="yes")
    page.click("Start the job")
    job = api.wait(page.shown_id("jobs"))
    page.says("succeeded", ".status")
    page.says("2 axes", ".status")
    assert "Extend" not in page.text(".heading")
    # Three quarters of each cross-section conduct.
    conductivities = [row[1] for row in page.table("Axes")[1:]]
    assert [float(text.partition("(")[0]) for text in conductivities[:2]] == pytest.approx(
        [1.5, 3], rel=1e-4)
    assert conductivities[2] == "—" and "blocked" not in page.text()
    assert "Kirchhoff" in page.text("#methods") and "[2, 4, 1] for 200" in page.text("#methods")

    page.says("flux for a current along axis 0, slice 5 across axis 1")
    assert field_colours(page, (0.1, 0.5)) == [INSULATOR]
    assert field_colours(page, (0.6, 0.5)) == [[253, 231, 37]], "the top of the scale"
    page.fill(quantity="potential", along="1")
    page.says("potential for a current along axis 1, slice 6 across axis 2")
    ends = field_colours(page, (0.01, 0.5), (0.99, 0.5))
    assert sorted(ends) == [[68, 1, 84], [253, 231, 37]], "both ends of the scale"

    served = api.get(f"/v1/jobs/{job['id']}/field", axis=1, quantity="potential", expect=200).body
    assert page.download(".npy", "[data-figure=field]").read_bytes() == served
    numpy.testing.assert_array_equal(tifffile.imread(page.download("TIFF", "[data-figure=field]")),
                                     numpy.load(io.BytesIO(served)))


def test_iterations_are_plotted_and_fields_download_with_a_token(page, daemon):
    api = daemon.add_token("owner")
    medium = upload(api, numpy.random.default_rng(1).random((60, 80)) < 0.8)
    job = api.run({"medium": medium, "phases": {"0": 0, "1": 1}, "method": "solve", "fields": True})
    page.sign_in(api, f"jobs/{job['id']}")
    page.says("flux for a current along axis 0. Axis 0 runs down")
    assert page.figures() == ["iterations", "bound", "slice", "field"]
    for axis in (0, 1):
        rows = [row for row in api.series(job) if row["axis"] == axis]
        assert len(rows) > 1
        assert page.plotted("iterations")[f"Axis {axis}"] == [
            (row["iteration"], row["conductivity"], None) for row in rows]
        assert page.plotted("bound")[f"Axis {axis}"][-1][1] <= 1e-4
    assert numpy.load(page.download(".npy", "[data-figure=field]")).size == 2 * 60 * 80


def test_an_image_too_large_to_solve_is_walked_until_it_is_cropped(chromium, tmp_path):
    with Daemon(tmp_path / "data", "--memory", "64M", threads=1) as daemon:
        medium = upload(daemon.client, numpy.ones((140, 140, 140)))
        page = Page(chromium, daemon.url, tmp_path)
        page.open(f"new?medium={medium}")
        page.fill(sigma=1)
        page.says("Too large to solve", ".field.method")
        assert page.value("method") == "walk"
        page.click("More options")
        page.fill(crop=":20, :20, -20:")
        wait_until(lambda: page.value("method") == "solve", "the form to choose solving")
        page.click("Start the job")
        assert daemon.client.wait(page.shown_id("jobs"))["spec"]["method"] == "solve"
        assert page.close() == []
