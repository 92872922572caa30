"""What is exported can be traced to its spec, seed, version and stream, and to its image's file."""

import csv
import io
import json

import numpy as np
import pytest
import tifffile

from harness import SMALL, percwalk, run

SLABS = bytes(8) + b"\xff" * 8  # two of them, stacked on axis 0
SOLVE = {"method": "solve", "phases": {"0": 1, "255": 4}}


def upload(api, name, voxels=SLABS):
    return api.post("/v1/media", voxels, name=name, shape="4,4").json["id"]


@pytest.fixture
def slabs(tmp_path):
    (tmp_path / "slabs.raw").write_bytes(SLABS)
    return ["--image", tmp_path / "slabs.raw", "--shape", "4,4"]


def test_a_job_keeps_its_images_name(api):
    spec = {**SOLVE, "medium": upload(api, "first.raw", SLABS[::-1])}
    job = api.run(spec)
    study = api.run_study({"spec": spec, "vary": {"phases.0": [1, 2]}})
    api.delete(f"/v1/media/{spec['medium']}", expect=204)
    assert api.job(job)["medium_name"] == "first.raw"

    assert upload(api, "second.raw", SLABS[::-1]) == spec["medium"]
    assert api.run(spec)["medium_name"] == "second.raw"
    listed = api.get("/v1/studies").json["studies"][0]
    for document in (api.job(job), api.job(study["jobs"][1]), study, listed):
        assert document["medium_name"] == "first.raw"
    assert listed["engine"] == job["engine"]
    assert api.run(SMALL)["medium_name"] is None


def test_a_study_of_several_images_names_each(api):
    media = [upload(api, "slabs.raw"), upload(api, "stripes.raw", b"\0\xff" * 8)]
    study = api.run_study({"spec": SOLVE, "vary": {"medium": media}})
    assert study["medium_name"] is None
    assert [row["medium_name"] for row in study["table"]] == ["slabs.raw", "stripes.raw"]


def test_the_commands_name_the_image_without_its_folder(slabs):
    study = {"spec": SOLVE, "vary": {"phases.0": [1, 2]}}
    measured = percwalk("measure", *slabs[1:], "--phase", "0-255=1", "--json").stdout
    for document in (run(SOLVE, *slabs), run(study, *slabs), json.loads(measured)):
        assert document["medium_name"] == "slabs.raw"
    assert run(SMALL)["medium_name"] is None


def source_of(rows):
    """The last columns, which all the rows must share; only the first has the spec."""
    assert list(rows[0])[-6:] == ["source", "source_seed", "version", "stream", "image", "spec"]
    facts, = {tuple(row.values())[-6:-1] for row in rows}
    assert not any(row["spec"] for row in rows[1:])
    return *facts, json.loads(rows[0]["spec"].replace(";", ","))


def expected(document, identity):
    request = {key: document[key] for key in ("name", "spec", "vary") if "vary" in document}
    engine = document["engine"]
    return (identity, str(document["spec"]["seed"]), engine["version"], str(engine["stream"]),
            document["medium_name"] or "", request or document["spec"])


def read_csv(path):
    return list(csv.DictReader(path.read_text().splitlines()))


def test_every_csv_of_the_daemon_names_its_source(api):
    walk = api.run({**SMALL, "name": 'a "walk", named; #1'})
    solve = api.run({"method": "solve", "dimension": 2, "size": [4, 8], "clusters": 10})
    image = api.run({**SOLVE, "medium": upload(api, "slabs.raw")})
    study = api.run_study({"spec": image["spec"], "vary": {"phases.0": [1, 2]}})
    for document, path in [
            (walk, "jobs/{}"), (walk, "jobs/{}/series"), (walk, "jobs/{}/series?after=5"),
            (walk, "jobs/{}/times"), (solve, "jobs/{}/sizes"), (image, "jobs/{}/series"),
            (study, "studies/{}/table"), (study, "studies?limit=1")]:
        rows = api.get("/v1/" + path.format(document["id"]), format="csv").csv
        assert source_of(rows) == expected(document, document["id"]), path


def test_a_series_follows_its_jobs_new_name(api):
    path = f"/v1/jobs/{api.run(SMALL)['id']}"
    tag = api.get(path + "/series", format="csv").headers["ETag"]
    api.request("PATCH", path, {"name": "new"}, expect=200)
    rows = api.get(path + "/series", format="csv", headers={"If-None-Match": tag}, expect=200).csv
    assert source_of(rows)[-1]["name"] == "new"


def test_the_commands_files_are_enough_to_repeat_them(slabs, tmp_path):
    series, table = tmp_path / "series.csv", tmp_path / "table.csv"
    job = run({"dimension": 2, "walk_time": 10, "clusters": 50}, "--series", series)
    assert source_of(read_csv(series)) == expected(job, "")
    assert run(read_csv(series)[0]["spec"].replace(";", ","))["result"] == job["result"]

    study = run({"spec": SOLVE, "vary": {"phases.0": [1, 2]}}, *slabs, "--series", series,
                "--table", table)
    assert source_of(read_csv(table)) == expected(study, "")
    for point in study["table"]:
        *_, image, spec = source_of([row for row in read_csv(series) if row["job"] == point["job"]])
        assert image == "slabs.raw"
        assert (spec["seed"], spec["phases"]["0"]) == (point["seed"], point["phases.0"])


def test_a_tiff_of_a_field_names_its_source(api, slabs, tmp_path):
    served = api.run({**SOLVE, "medium": upload(api, "slabs.raw"), "fields": True})
    download = io.BytesIO(api.get(f"/v1/jobs/{served['id']}/field", format="tiff").body)
    local = run(SOLVE, *slabs, "--fields", tmp_path / "out.tif")
    for file, job, identity in ((download, served, served["id"]),
                                (tmp_path / "out-potential-0.tif", local, None)):
        with tifffile.TiffFile(file) as tiff:
            assert tiff.asarray().shape == (4, 4)
            assert json.loads(tiff.pages[0].description) == {
                "source": identity, "source_seed": job["spec"]["seed"], **job["engine"],
                "image": "slabs.raw", "spec": job["spec"]}


def test_a_reader_that_knows_no_quoting_still_reads_the_numbers(api):
    medium = upload(api, "rock #2, dry.raw", SLABS[1:] + SLABS[:1])
    job = api.run({"medium": medium, "phases": {"0-255": 1}, "walk_time": 10, "clusters": 50,
                   "name": "#1, again"})
    text = api.get(f"/v1/jobs/{job['id']}/series", format="csv").text
    table = np.genfromtxt(text.splitlines(), delimiter=",", names=True)
    assert list(table["mean_r2"]) == [row["mean_r2"] for row in api.series(job)]
