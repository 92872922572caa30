"""What a user takes away to publish: drawings, images, numbers and a paragraph of methods."""

import base64
import csv
import io
import json
import re
from xml.etree import ElementTree

import numpy
import pytest
from PIL import Image

from browser import points

pytestmark = pytest.mark.slow

SVG = "{http://www.w3.org/2000/svg}"
AT_THRESHOLD = {"dimension": 2, "walk_time": 1000, "clusters": 2000, "seed": 77}


def download(page, figure, kind):
    return page.download(kind, f"[data-figure={figure}]")


def table(page, figure):
    with download(page, figure, "CSV").open(newline="") as file:
        return list(csv.DictReader(file))


def source_of(job, image=None):
    return {"id": job["id"], "seed": job["spec"]["seed"], **job["engine"], "image": image,
            "spec": job["spec"]}


def rendered(page, path):
    """An SVG file as the browser shows it."""
    page.driver.get(f"data:image/svg+xml;base64,{base64.b64encode(path.read_bytes()).decode()}")
    return Image.open(io.BytesIO(page.find("svg").screenshot_as_png))


def test_plots_download_as_images_and_csv(page, api):
    job = api.run(AT_THRESHOLD)
    page.open(f"jobs/{job['id']}")
    page.says("visited sites by time of first visit")

    rows, engine = table(page, "displacement"), job["engine"]
    assert list(rows[0])[:5] == ["trace", "kind", "mean_t", "mean_r2", "mean_r2_error"]
    saved = [(float(row["mean_t"]), float(row["mean_r2"]), float(row["mean_r2_error"]))
             for row in rows if row["kind"] == "points"]
    assert saved == points(api.times(job), "mean_t", "mean_r2")
    assert {(row["source"], row["source_seed"], row["version"], int(row["stream"]))
            for row in rows} == {(job["id"], "77", engine["version"], engine["stream"])}
    assert json.loads(rows[0]["spec"].replace(";", ",")) == job["spec"]
    walk = api.get(f"/v1/jobs/{job['id']}/walk", expect=200).json
    assert [float(row["first_visit"]) for row in table(page, "walk")] == walk["first_visit"]

    for figure, colour in [("displacement", (0, 114, 178)), ("walk", (68, 1, 84))]:
        image = Image.open(download(page, figure, "PNG"))
        assert image.width > 1500
        assert json.loads(image.text["Source"]) == [source_of(job)]
        assert colour in {found for _, found in image.convert("RGB").getcolors(2**24)}


def test_fig_1_as_a_drawing_has_its_markers_and_labels_its_lines(page, api):
    ratios = [0.5, 0.2, 0.1, 0.05]
    study = api.run_study({"spec": {"dimension": 3, "walk_time": 100, "clusters": 300, "seed": 5},
                           "vary": {"r": ratios}})
    page.open(f"studies/{study['id']}")
    page.says("Download the table")
    path, image = (download(page, "displacement", kind) for kind in ("SVG", "PNG"))
    root = ElementTree.parse(path).getroot()
    assert root.find(f".//{SVG}image") is None
    [source] = json.loads(root.find(f"{SVG}metadata").text)
    assert (source["id"], source["seed"]) == (study["id"], 5)
    assert source["spec"] == {key: study[key] for key in ("name", "spec", "vary")}

    # A legend's sample comes just before its label. A path's commands tell its shape.
    drawn = [part for part in root.iter() if part.tag in (f"{SVG}path", f"{SVG}text")]
    samples = {"".join(part.itertext()): before for before, part in zip(drawn, drawn[1:])}
    shapes = [re.sub(r"[^a-zA-Z]", "", samples[f"r = {r}"].get("d")) for r in ratios]
    assert shapes == ["Maazz", "Mhvhz", "MLLz", "MLLLz"]
    for r in ratios:
        line = samples[f"r = {r} if u = 0.75"]
        assert line.get("stroke-dasharray")
        assert line.get("stroke") == samples[f"r = {r}"].get("stroke")

    # Against Chart.js's own painting, in blocks so large that smoothing does not matter.
    vector = rendered(page, path)
    coarse = [numpy.float32(picture.convert("L").resize((78, 58), Image.BOX))
              for picture in (vector, Image.open(image))]
    assert numpy.corrcoef(coarse[0].ravel(), coarse[1].ravel())[0, 1] > 0.95


def test_an_image_jobs_downloads_and_methods_name_its_file(page, api, layers):
    job = api.run({"medium": layers, "phases": {"0": 0, "200": 2}, "walk_time": 20,
                   "clusters": 500, "seed": 77})
    page.open(f"jobs/{job['id']}")
    page.says("slice 4 across axis 0")
    drawing = ElementTree.parse(download(page, "conductivity", "SVG"))
    assert json.loads(drawing.find(f"{SVG}metadata").text) == [source_of(job, "layers.npy")]
    picture = Image.open(download(page, "slice", "PNG"))
    assert json.loads(picture.text["Source"]) == [source_of(job, "layers.npy")]
    assert table(page, "conductivity")[0]["image"] == "layers.npy"

    for words in ["layers.npy, 8 × 10 × 12 voxels", "Walker Diffusion Method [1]", "500 walks",
                  f"percwalk {job['engine']['version']}", "seed 77", "[1] C. DeW. Van Siclen"]:
        assert words in page.text("#methods")
    saved = page.download("Download as CSV", "[data-key=Record]").read_bytes()
    assert saved == api.get(f"/v1/jobs/{job['id']}", format="csv").body and b"layers.npy" in saved
    page.click("Copy", ".methods")
    page.says("The paragraph is copied", "#notice")
