"""What is exported can be traced to its spec, seed, version and stream, and to its image's file."""

import json

import pytest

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
