"""Jobs on images, through the daemon and `percwalk run --image`: all that a lattice job has."""

import json
import os

import numpy as np
import pytest

from harness import percwalk, run, wait_until
from pictures import labels, npy, pillow, tiff, upload

STACK = labels((12, 9, 14))
SPEC = {"phases": {"0": 1, "85": 0, "170": 0.25}, "walk_time": 200, "clusters": 2000, "seed": 1}


def on(api, spec=SPEC, **changes):
    return {"medium": upload(api, tiff(STACK))["id"], **spec, **changes}


def save(path, body):
    path.write_bytes(body)
    return path


def run_refused(image, *flags, spec=SPEC):
    done = percwalk("run", "-", "--image", image, *flags, stdin=json.dumps(spec), expect=2)
    assert done.stdout == ""
    return done.stderr


@pytest.mark.parametrize("changes", [
    {}, {"boundary": "periodic", "spacing": [2, 1, 1.5], "sets": 2},
    {"walk_time": "auto", "clusters": None, "target_error": 0.05}])
def test_run_and_serve_give_the_same_bits(api, tmp_path, changes):
    served = api.run(on(api, **changes))
    path = save(tmp_path / "scan.tif", tiff(STACK))
    for threads in (1, 7):
        ran = run({**SPEC, **changes}, "--image", path, "--threads", threads)
        assert (ran["spec"], ran["result"]) == (served["spec"], served["result"])
    assert api.run(served["spec"])["result"] == served["result"]


def test_the_format_does_not_touch_the_result(api, tmp_path):
    expected = api.run(on(api))["result"]
    folder = tmp_path / "slices"
    folder.mkdir()
    for index, page in enumerate(STACK):  # in the order of plain text, s10 comes before s2
        save(folder / f"s{index}.png", pillow([page], "PNG"))
    save(folder / "scanner.log", b"80 kV")
    save(folder / "._s1.png", b"a Mac was here")
    sources = [[folder], [save(tmp_path / "f.npy", npy(np.asfortranarray(STACK.astype(">f4"))))],
               [save(tmp_path / "raw", STACK.tobytes()), "--shape", "12,9,14", "--type", "uint8"]]
    documents = [run(SPEC, "--image", *source) for source in sources]
    assert [document["result"] for document in documents] == [expected] * 3
    assert documents[2]["spec"]["medium"] == upload(api, STACK.tobytes(), shape="12,9,14")["id"]


def test_run_names_what_is_wrong_with_an_image(tmp_path):
    assert "no image at" in run_refused(tmp_path / "missing.tif")
    assert "holds no .tif" in run_refused(tmp_path)
    os.mkfifo(tmp_path / "pipe")
    assert "not a regular file" in run_refused(tmp_path / "pipe")
    whole = save(tmp_path / "s1.tif", tiff(STACK))
    assert "s1.tif is not a slice" in run_refused(tmp_path)
    assert "value 170" in run_refused(whole, spec={"phases": {"0-169": 1}})
    save(tmp_path / "s1.tif", tiff(STACK[0]))
    save(tmp_path / "s2.tif", tiff(STACK[1, 1:]))
    assert "s2.tif is 8 x 14, but s1.tif is 9 x 14" in run_refused(tmp_path)
    save(tmp_path / "s2.tif", tiff(STACK[1])[:-9])
    assert "s2.tif: the TIFF file is truncated" in run_refused(tmp_path)


def test_the_result_has_fractions_a_series_and_times(api):
    job = api.run(on(api, phases={"0": 1, "1-99": 0, "100-199": 1, "255": 7}))
    assert job["result"]["volume_fractions"] == {
        "0": np.mean(STACK == 0), "1-99": np.mean(STACK == 85), "100-199": np.mean(STACK == 170),
        "255": 0}
    series = api.series(job)
    assert len(series) > 10
    assert (series[-1]["walks"], series[-1]["mean_r2"]) == (2000, job["result"]["mean_r2"])
    last = api.times(job)[-1]
    assert [last[f"conductivity_{axis['axis']}"] for axis in job["result"]["axes"]] == [
        axis["conductivity"] for axis in job["result"]["axes"]]


def test_extending_equals_asking_for_more_at_the_start(api):
    extended = api.wait(api.act(api.run(on(api, clusters=700)), "extend", {"clusters": 2000}))
    assert extended["result"] == api.run(on(api))["result"]


def test_a_job_outlives_a_pause_and_a_crash(daemon):
    api = daemon.client
    spec = on(api, walk_time=2000, clusters=20000)
    job = api.submit(spec)
    wait_until(lambda: api.series(job, wait=5))
    api.post(f"/v1/jobs/{job['id']}/pause")  # on a fast machine it may have ended
    api.post(f"/v1/jobs/{job['id']}/resume")
    daemon.kill()
    daemon.start()
    job, unbroken = api.wait(job), api.run(spec)
    assert job["result"] == unbroken["result"]
    assert api.series(job) == api.series(unbroken)


def test_a_study_varies_one_phase(api):
    study = api.run_study({"spec": on(api), "vary": {"phases.85": [0, 0.1, 1]}})
    conductivities = [row["conductivity"] for row in study["table"]]
    assert conductivities == sorted(set(conductivities))
    job = api.job(study["jobs"][1])
    assert job["spec"]["phases"] == {"0": 1, "85": 0.1, "170": 0.25}
    assert api.run(job["spec"])["result"]["conductivity"] == conductivities[1]


def test_a_backup_holds_the_images(daemon, start_daemon, tmp_path):
    job = daemon.client.run(on(daemon.client))
    percwalk("backup", tmp_path / "copy", "--data", daemon.data)
    media = daemon.client.get("/v1/media").json
    daemon.client.delete(f"/v1/media/{job['spec']['medium']}", expect=204)
    restored = start_daemon(data=tmp_path / "copy").client
    assert restored.get("/v1/media").json == media
    assert restored.run(job["spec"])["result"] == job["result"]


@pytest.mark.parametrize("changes, field, words", [
    ({"phases": {"0": 1, "170": 1}}, "phases", "value 85"),
    ({"phases": {"0-255": 0}}, "phases", "nothing conducts"),
    ({"phases": {"0-85": 1, "85-170": 0}}, "phases", "overlap"),
    ({"spacing": [1, 2]}, "spacing", "12 x 9 x 14"),
])
def test_a_setup_that_does_not_suit_the_image_is_refused(api, changes, field, words):
    problem = api.post("/v1/jobs", on(api, **changes), expect=422).json
    assert problem["field"] == field and words in problem["detail"]
