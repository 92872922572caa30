"""The form for new work: objections, presets, curl, studies and images."""

import json
import subprocess

import numpy
import pytest

from browser import points
from harness import SMALL, wait_until


def run_curl(page):
    """Runs the command that the page shows, in a real shell."""
    done = subprocess.run(["sh", "-c", page.text("#curl")], check=True, capture_output=True)
    return json.loads(done.stdout)


def test_an_objection_stands_at_its_field(page, api):
    page.open("new")
    page.fill(r=2)
    page.click("Start the job")
    refusal = api.post("/v1/jobs", {**SMALL, "r": 2}, expect=422).json
    page.says(refusal["detail"], ".field.r")
    assert page.driver.switch_to.active_element.get_attribute("name") == "r"


@pytest.mark.slow
def test_run_again_repeats_a_job_and_curl_matches_the_form(page, api):
    name = "it's \"$HOME\" `id` \\n, \\"
    job = api.run({**SMALL, "name": name, "percolation": "bond", "lattice": "sierpinski",
                   "level": 2, "sets": 3, "priority": -2})
    page.open(f"jobs/{job['id']}")
    page.click("Run again…")
    page.fill(clusters=300)
    wanted = {**job["spec"], "clusters": 300}
    assert run_curl(page)["spec"] == wanted
    page.click("Start the job")
    assert api.job(page.shown_id("jobs"))["spec"] == wanted


@pytest.mark.slow
def test_an_edited_preset_loses_its_name_but_not_the_users(page):
    page.open("new?preset=fig3")
    assert page.value("name") == "Fig. 3, quick look"
    page.fill(dimension=4)
    assert page.value("name") == "" and "Fig." not in page.text("#curl")
    page.fill(dimension=3)
    assert page.value("name") == "Fig. 3, quick look"
    page.fill(name="mine", dimension=4)
    assert page.value("name") == "mine"


@pytest.mark.slow
def test_run_again_keeps_a_crop_a_cylinder_and_a_study_of_crops(page, api, layers):
    spec = {"medium": layers, "phases": {"0": 1, "200": 2}, "walk_time": 10, "clusters": 50,
            "cylinder": {"axis": 0, "centre": [4.5, 5]}}
    job = api.run({**spec, "crop": [[1, None], [0, 10], [None, -1]]})
    page.open(f"new?job={job['id']}")
    page.says("cylinder", "#curl")
    assert run_curl(page)["spec"] == job["spec"]

    study = api.run_study({"spec": spec, "vary": {"crop": [[[0, n], [0, 9], [0, 9]]
                                                           for n in (4, 8)]}})
    page.open(f"studies/{study['id']}")
    page.says("succeeded", ".status")
    assert [x for x, _, _ in page.plotted("results-conductivity")["Axis 0"]] == [324, 648]
    page.click("Run again…")
    page.says("crop", "#curl")
    assert run_curl(page)["vary"] == study["vary"]


@pytest.mark.slow
def test_the_daemon_accepts_every_preset(page, api):
    for size in ("quick", "paper"):
        page.open(f"new?size={size}")
        page.find("#curl")
        presets = [link.get_attribute("href") for link in page.all(".presets a[href*=preset]")]
        assert len(presets) == 9
        for address in presets:
            page.open(address.partition("#/")[2])
            page.says("curl", "#curl")
            made = run_curl(page)
            collection = "studies" if "vary" in made else "jobs"
            api.post(f"/v1/{collection}/{made['id']}/cancel", expect=200)


@pytest.mark.slow
def test_a_study_shows_its_curves_and_its_fit(page, api):
    page.open("studies")
    page.click("New study")
    page.fill(walk_time=200, clusters=2000, vary="0.5, 7")
    page.click("Start the study")
    page.find(".field.vary [aria-invalid]")
    page.fill(vary="0.5, 0.2, 0.1")
    page.click("Start the study")
    path = f"/v1/studies/{page.shown_id('studies')}"
    page.says("succeeded", ".status")

    study, curves = api.get(path, expect=200).json, page.plotted("displacement")
    for row in study["table"]:
        assert curves[f"r = {row['r']}"] == points(api.times(row["job"]), "mean_t", "mean_r2")
    assert page.plotted("fit-u")["Jobs"] == points(study["fit"]["points"], "x", "y")
    table = page.download("Download the table as CSV", "main")
    assert table.read_bytes() == api.get(f"{path}/table", format="csv").body

    page.click("Delete")
    page.click("Delete the study", "dialog")
    page.says("No studies yet")


@pytest.mark.slow
def test_an_image_is_uploaded_and_measured(page, api, tmp_path):
    layers = numpy.zeros((8, 8, 8), numpy.uint8)
    layers[:, :, 2:] = 200
    numpy.save(tmp_path / "layers.npy", layers)
    (tmp_path / "notes.txt").write_text("not an image")

    page.open("images")
    page.find("[name=file]").send_keys(str(tmp_path / "notes.txt"))
    page.click("Upload")
    page.says("TIFF", ".upload .problem")
    page.find("[name=file]").send_keys(str(tmp_path / "layers.npy"))
    page.click("Upload")
    page.says("75%", ".phases")
    page.says("slice 4 across axis 0")

    insulator, conductor = page.all("[name=sigma]")
    conductor.send_keys("2")
    page.click("Start the job")
    page.find(".phases [aria-invalid]")
    insulator.send_keys("0")
    colours = page.script("""const canvas = document.querySelector(".slice canvas");
        const {data} = canvas.getContext("2d").getImageData(0, 0, canvas.width, 1);
        return [0.24, 0.26].map((x) => data[4 * Math.round(x * canvas.width)]);""")
    assert colours == [0xdd, 0xd5], "the red of the insulator's grey, then of the second phase"

    page.fill(method="walk", target_error="3%")
    page.click("Start the job")
    job = api.wait(page.shown_id("jobs"))
    assert job["spec"]["target_error"] == 0.03
    assert job["spec"]["phases"] == {"0": 0, "200": 2}
    page.says("succeeded", ".status")
    page.says("0 (blocked)", ".readouts")
    times = api.times(job)
    assert page.plotted("conductivity") == {
        f"Axis {axis}": points(times, "mean_t", f"conductivity_{axis}") for axis in (0, 1)}
    wait_until(lambda: "slice" in page.figures(), "the slice")
