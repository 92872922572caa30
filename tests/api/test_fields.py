"""A solved image's potential and flux: their values, their files, and their life as stored data."""

import io
import json
import resource

import numpy as np
import pytest
import tifffile

import kirchhoff
from harness import percwalk, run
from pictures import labels, npy, upload

SOLVE = {"method": "solve", "phases": {"0": 0, "1": 1, "2": 0.1}, "fields": True}
PORES = labels((6, 7, 9), (0, 1, 1, 2))


def solve(client, array, state="succeeded", **fields):
    return client.run({**SOLVE, "medium": upload(client, npy(array))["id"], **fields}, state=state)


def fetch(client, job, tail="", expect=200, **query):
    return client.get(f"/v1/jobs/{job['id']}/field{tail}", expect=expect, **query)


def field(client, job, **query):
    return np.load(io.BytesIO(fetch(client, job, **query).body))


def stored(data):
    return sorted(path.name for path in (data / "fields").glob("*"))


@pytest.mark.parametrize("array", [PORES, PORES[1], 1 + PORES[1, 1] % 2], ids=["3D", "2D", "1D"])
def test_fields_obey_kirchhoffs_equations_in_both_formats(api, array):
    job = solve(api, array, target_error=1e-10)
    sigma = np.repeat(np.array([0, 1, 0.1])[array][..., None], array.ndim, -1)
    for axis in job["result"]["axes"]:
        number = axis["axis"]
        potential, flux = (field(api, job, axis=number, quantity=name)
                           for name in ("potential", "flux"))
        assert (potential.shape, flux.shape) == (array.shape, (*array.shape, array.ndim))
        crossing = np.isfinite(potential)
        assert crossing.mean() == axis["connected_fraction"] and not flux[~crossing].any()
        exact = kirchhoff.between_mirrors(sigma, [1] * array.ndim, number)[1]
        assert potential[crossing] == pytest.approx(exact[crossing], abs=1e-4)
        assert flux[..., number].mean() == pytest.approx(axis["conductivity"], rel=1e-4)

        for name, values in (("potential", potential), ("flux", flux)):
            reply = fetch(api, job, axis=number, quantity=name, format="tiff")
            assert f"{job['id']}-{name}-{number}.tif" in reply.headers["Content-Disposition"]
            np.testing.assert_array_equal(tifffile.imread(io.BytesIO(reply.body)).squeeze(),
                                          values.squeeze())


def test_keeping_fields_changes_no_result_and_run_writes_the_same_files(api, tmp_path):
    array = labels((30, 50, 70), (0, 1, 1, 2))  # several pieces, and several blocks of a reply
    array[:, :, 5] = 0
    job = solve(api, array)
    assert solve(api, array, fields=False)["result"] == job["result"]
    assert np.isnan(field(api, job, axis=2)).all()
    assert not field(api, job, axis=2, quantity="flux").any()

    np.save(tmp_path / "image.npy", array)
    for name, ending, kind in (("a", "npy", "npy"), ("b.tif", "tif", "tiff")):
        run(SOLVE, "--image", tmp_path / "image.npy", "--fields", tmp_path / name, "--threads", 3)
        written = tmp_path / f"{name[0]}-flux-1.{ending}"
        served = fetch(api, job, axis=1, quantity="flux", format=kind).body
        values = -12 * array.size if kind == "tiff" else 0  # its head names its source
        assert written.read_bytes()[values:] == served[values:]
    assert len(list(tmp_path.iterdir())) == 13

    done = percwalk("run", "-", "--image", tmp_path / "image.npy", "--fields", tmp_path / "c",
                    stdin=json.dumps({"phases": SOLVE["phases"]}), expect=2)
    assert "--fields is for" in done.stderr


@pytest.mark.parametrize("across", range(3))
def test_a_slice_is_a_plane_of_the_file(api, across):
    job = solve(api, PORES, axes=[1])
    potential, flux = field(api, job), field(api, job, quantity="flux")
    for query, values in (({}, potential), ({"quantity": "flux", "component": 2}, flux[..., 2]),
                          ({"quantity": "flux"}, np.linalg.norm(flux, axis=-1))):
        cut = fetch(api, job, "/slice", across=across, index=4, size=5, **query).json
        plane = np.take(values, 4, across)
        assert (cut["axis"], cut["shape"], cut["step"]) == (1, list(plane.shape), 2)
        rows = np.array(cut["rows"], float)
        np.testing.assert_allclose(rows, plane[::2, ::2], rtol=1e-6)
        assert (cut["least"], cut["most"]) == (np.nanmin(rows), np.nanmax(rows))


def test_what_is_not_there_is_explained(api):
    job = solve(api, PORES, axes=[1])
    assert "no field for axis 0" in fetch(api, job, axis=0, expect=409).json["detail"]
    assert fetch(api, job, quantity="charge", expect=400).json["field"] == "quantity"
    assert fetch(api, job, "/slice", index=6, expect=400).json["field"] == "index"
    assert "keeps no fields" in fetch(api, solve(api, PORES, fields=False), expect=409).text
    fetch(api, {"id": "nothing"}, expect=404)
    fetch(api, job, headers={"If-None-Match": fetch(api, job).headers["ETag"]}, expect=304)


def test_fields_are_backed_up_swept_and_deleted_with_their_job(daemon, start_daemon, tmp_path):
    client = daemon.client
    job = solve(client, PORES)
    kept = stored(daemon.data)
    study = client.run_study({"spec": job["spec"], "vary": {"axes": [0, 2]}})
    assert (len(kept), len(stored(daemon.data))) == (6, 10)
    client.delete(f"/v1/studies/{study['id']}", expect=204)
    assert stored(daemon.data) == kept

    for name in ("a123456789012345-flux-0.npy", f"{kept[0]}.a123456789012345.part"):
        (daemon.data / "fields" / name).write_bytes(b"left by a crash")
    percwalk("backup", tmp_path / "copy", "--data", daemon.data)
    assert stored(tmp_path / "copy") == kept
    restored = start_daemon(data=tmp_path / "copy").client
    assert fetch(restored, job, axis=2).body == fetch(client, job, axis=2).body

    daemon.kill()
    daemon.start()
    assert stored(daemon.data) == kept
    client.delete(f"/v1/jobs/{job['id']}", expect=204)
    assert stored(daemon.data) == []


def test_a_field_that_cannot_be_written_fails_its_job_and_leaves_no_draft(start_daemon):
    daemon = start_daemon(rlimits={resource.RLIMIT_FSIZE: 2 << 20})
    job = solve(daemon.client, labels((64, 64, 64), (1, 2)), state="failed")
    assert "cannot write" in job["error"] and job["progress"]["done"] == 0
    assert not [name for name in stored(daemon.data) if name.endswith(".part")]
