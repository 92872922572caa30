"""What a file says beside its voxels: their sides, and which images it holds."""

import gzip
import json
import sqlite3

import numpy as np
import pytest
import tifffile

from harness import percwalk, run
from pictures import QUICK, codes, labels, measure, npy, pillow, sample, tiff, tiff_pages, upload
from test_media_formats import check_voxels
from volumes import amira, hdf5, ilastik, matlab, metaimage, nrrd, written, zipped

STACK = labels((6, 9, 14))
OTHER = labels((6, 9, 14), seed=2)
PHASES = {"0": 1, "85": 0, "170": 0.25}
SIDES = [0.03, 0.02, 0.01]
CELLS = "Data/Scan/CellData/Phases"


def imagej(array=STACK, resolution=(100, 50), **metadata):
    return tiff(array, imagej=True, resolution=resolution,
                metadata={"axes": "ZYX"[-array.ndim:], "unit": "um", **metadata})


def ome(**metadata):
    return tiff(STACK, ome=True, metadata={"axes": "ZYX", **metadata})


def series(*arrays, **options):
    def write(out):
        with tifffile.TiffWriter(out, **options) as writer:
            for array in arrays:
                axes = "ZYX"[-array.ndim:]
                writer.write(array, photometric="minisblack", metadata={"axes": axes})

    return written(write)


def ome_with(planes, pages, slices=6):
    text = (f'<OME UUID="urn:a"><Image><Pixels SizeX="14" SizeY="9" SizeZ="{slices}" SizeC="1" '
            f'SizeT="1">{planes}</Pixels></Image></OME>')
    return tiff_pages((pages[0], {"description": text}), *pages[1:])


CALIBRATED = {
    "imagej": imagej(spacing=0.03),
    "imagej in two units": imagej(spacing=30, zunit="nm"),
    "tifffile": tiff(STACK, resolution=(100, 50), metadata={"spacing": 0.03, "unit": "um"}),
    "ome": ome(PhysicalSizeX=0.01, PhysicalSizeY=0.02, PhysicalSizeZ=30, PhysicalSizeZUnit="nm"),
    "slices": zipped({f"{i}.tif": imagej(page, spacing=0.03) for i, page in enumerate(STACK)}),
    "gzip": gzip.compress(imagej(spacing=0.03)),
    "ilastik": ilastik(STACK[..., None], "zyxc", dict(zip("zyx", SIDES))),
    "fiji hdf5": hdf5({"a": STACK}, {"a": {"element_size_um": np.float32(SIDES)}}),
    "dream3d": hdf5({CELLS: STACK[..., None],
                     "Data/Scan/_SIMPL_GEOMETRY/SPACING": np.float32(SIDES[::-1])}),
    "dream3d-nx": hdf5({CELLS: STACK[..., None]}, {"Data/Scan": {"_SPACING": SIDES[::-1]}}),
    "nrrd": nrrd(STACK, "encoding: gzip", "spacings: 0.01 0.02 30", 'units: "um" "um" "nm"'),
    "metaimage": metaimage(STACK, "ElementSpacing = 0.01 0.02 0.03", "ElementSize = 1 1 1"),
    "amira": amira({"Labels": STACK}, spacing=SIDES),
}


@pytest.mark.parametrize("name", CALIBRATED)
def test_a_job_takes_its_voxels_sides_from_the_file(api, name):
    job = measure(api, CALIBRATED[name], PHASES)
    assert job["spec"]["spacing"] == SIDES
    assert job["result"] == measure(api, npy(STACK), PHASES, spacing=SIDES)["result"]


def test_spacing_overrules_the_file_and_a_study_echoes_it(api, tmp_path):
    body = CALIBRATED["imagej"]
    cubes = measure(api, body, PHASES, spacing=[1, 1, 1])
    assert cubes["result"] == measure(api, npy(STACK), PHASES)["result"]
    request = {"spec": {"medium": cubes["spec"]["medium"], "phases": PHASES, **QUICK},
               "vary": {"phases.85": [0, 1]}}
    (tmp_path / "scan.tif").write_bytes(body)
    for study in (api.run_study(request), run(request, "--image", tmp_path / "scan.tif")):
        assert study["spec"]["spacing"] == SIDES


@pytest.mark.parametrize("body, spacing, warned", [
    (imagej(resolution=(100, 100)), None, True),
    (imagej(), [0.01, 0.02, 0.01], True),
    (ome(PhysicalSizeZ=3), None, True),
    (tiff(STACK, resolution=(5000, 5000), resolutionunit="CENTIMETER"), None, True),
    (tiff(STACK, resolution=(72, 72)), None, False),
    (imagej(resolution=(1, 1)), [1, 1, 1], False),
    (pillow([STACK[0]], "PNG", dpi=(254, 127)), [0.0002, 0.0001], False)], ids=range(7))
def test_a_file_that_calibrates_only_some_axes_is_warned_of(api, body, spacing, warned):
    job = measure(api, body, PHASES)
    assert job["spec"]["spacing"] == spacing
    assert ("partly_calibrated" in codes(job["result"])) == warned
    told = measure(api, body, PHASES, spacing=[1] * len(job["result"]["shape"]))
    assert "partly_calibrated" not in codes(told["result"])


def test_the_public_fibres_keep_their_cubes(api):
    assert upload(api, sample("puma_100_fiberform.tif").read_bytes())["spacing"] == [
        None, 0.01, 0.01]


def test_what_release_1_stored_keeps_its_cubes_and_its_pages(daemon):
    """The store is put back as release 1 left it, with a job that it had not finished."""
    api = daemon.client
    joined = upload(api, series(STACK, OTHER), dataset="all")["id"]
    spec = {"medium": upload(api, CALIBRATED["imagej"])["id"], "phases": PHASES, **QUICK}
    cubes = api.run({**spec, "spacing": [1, 1, 1], "clusters": 400})["result"]
    job = api.run({**spec, "spacing": [1, 1, 1]})
    daemon.stop()
    with sqlite3.connect(daemon.data / "percwalk.db") as database:
        database.execute("UPDATE media SET has_notes = 0, dataset = NULL, spacing0 = NULL,"
                         " spacing1 = NULL, spacing2 = NULL")
        database.execute("UPDATE jobs SET spec = replace(spec, '[1,1,1]', 'null')")
    database.close()
    daemon.start()
    extended = api.wait(api.act(job, "extend", {"clusters": 400}))
    assert (extended["spec"]["spacing"], extended["result"]["axes"]) == (None, cubes["axes"])
    assert "cubes_assumed" in codes(extended["result"])
    assert api.run(spec)["spec"]["spacing"] == SIDES
    result = api.run({**spec, "medium": joined})["result"]
    assert result["shape"] == [12, 9, 14] and "doubtful_file" in codes(result)


SEVERAL = {
    "tiff": (series(STACK, OTHER), "1"),
    "ome-tiff": (series(STACK, OTHER, ome=True), "Image1"),
    "hdf5": (hdf5({"scan/grey": STACK, "scan/labels": OTHER}), "scan/labels"),
    "ilastik": (ilastik(np.stack([STACK, OTHER], -1), "zyxc"), "exported_data[1]"),
    "mat": (matlab({"A": STACK, "s": {"B": OTHER}}), "s.B"),
    "npz": (written(lambda out: np.savez(out, STACK, OTHER)), "arr_1"),
    "zip": (zipped({"a.tif": tiff(STACK), "b.tif": tiff(OTHER)}), "b.tif"),
    "zip of folders": (zipped({f"{name}/{i}.png": pillow([page], "PNG") for name, array in (
        ("a", STACK), ("b", OTHER)) for i, page in enumerate(array)}), "b"),
    "zip of hdf5": (zipped({"a.h5": hdf5({"a": STACK, "b": OTHER})}), "b"),
    "amira": (amira({"Data": STACK, "Labels": OTHER}), "Labels"),
}


@pytest.mark.parametrize("kind", SEVERAL)
def test_a_file_of_several_images_lists_them(api, tmp_path, kind):
    body, name = SEVERAL[kind]
    for query in ({}, {"dataset": "another"}):
        problem = api.post("/v1/media", body, expect=422, **query).json
        assert problem["field"] == "dataset" and f'"{name}"' in problem["detail"]
    image = upload(api, body, dataset=name)
    check_voxels(api, image, OTHER)
    spec = {"phases": PHASES, **QUICK}
    served = api.run({"medium": image["id"], **spec})
    assert image["dataset"] == served["spec"]["dataset"] == name
    assert served["result"] == measure(api, npy(OTHER), PHASES)["result"]

    path = tmp_path / "image"
    path.write_bytes(body)
    assert name in percwalk("run", "-", "--image", path, stdin=json.dumps(spec), expect=2).stderr
    for ran in (run(spec, "--image", path, "--dataset", name),
                run(served["spec"], "--image", path)):
        assert (ran["spec"], ran["result"]) == (served["spec"], served["result"])


def test_each_image_of_a_file_has_one_id_however_it_is_named(api):
    body = SEVERAL["hdf5"][0]
    ids = [upload(api, body, dataset=name)["id"] for name in ("/scan/labels", "labels", "grey")]
    assert ids[0] == ids[1] != ids[2]
    alone = hdf5({"a": STACK})
    assert upload(api, alone, dataset="a") == upload(api, alone)
    assert api.post("/v1/media", npy(STACK), dataset="a", expect=422).json["field"] == "dataset"


def test_shards_carry_their_dataset(tmp_path):
    (tmp_path / "image").write_bytes(SEVERAL["hdf5"][0])
    spec, image = {"phases": PHASES, **QUICK}, ["--image", tmp_path / "image"]
    percwalk("run", "-", *image, "--dataset", "labels", "--shard", "1/1", "--part", tmp_path / "1",
             stdin=json.dumps(spec))
    assert json.loads(percwalk("merge", tmp_path / "1", *image).stdout)["result"] == run(
        spec, *image, "--dataset", "labels")["result"]


SMALL = STACK[0, ::2, ::2][:4]


@pytest.mark.parametrize("body, array, dataset", [
    (series(*STACK), STACK, None),
    (series(STACK, OTHER), np.concatenate([STACK, OTHER]), "all"),
    (tiff_pages((SMALL, {"subfiletype": 1}), *STACK), STACK, None),
    (series(SMALL, STACK), STACK, None),
    (tiff_pages(*STACK, SMALL), STACK, None),
    (ome_with("".join(f'<TiffData FirstZ="{5 - i}" IFD="{i}"/>' for i in range(6)), STACK[::-1]),
     STACK, None),
    (tiff(STACK[:3], photometric="rgb", planarconfig="separate"), STACK[:3], "slices")],
    ids=["page by page", "all", "thumbnail first", "unmarked thumbnail", "thumbnail last",
         "ome in reverse", "three slices"])
def test_which_pages_make_the_stack(api, body, array, dataset):
    image = upload(api, body, **({"dataset": dataset} if dataset else {}))
    assert image["shape"] == list(array.shape)
    check_voxels(api, image, array)


@pytest.mark.parametrize("body, words", [
    (ome_with('<TiffData IFD="0" PlaneCount="6"><UUID>urn:a</UUID></TiffData><TiffData FirstZ="6" '
              'IFD="0" PlaneCount="6"><UUID>urn:b</UUID></TiffData>', STACK, 12), "6 of its 12"),
    (ome_with("<TiffData/>", STACK[:4]), "4 of its 6"),
    (ome_with("<TiffData/>", STACK, 4), "declares 4 pages, but holds 6"),
    (tiff_pages((STACK[0], {"description": "<OME><BinaryOnly/></OME>"})), "in another file"),
    (tiff(STACK[:3], photometric="rgb", planarconfig="separate"), "or a stack of 3 slices")],
    ids=range(5))
def test_a_tiff_is_held_to_what_it_declares(api, body, words):
    assert words in api.post("/v1/media", body, expect=422).json["detail"]
