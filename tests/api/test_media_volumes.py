"""One volume with three different sides, in every format: the same voxels and the same result."""

import bz2
import gzip
import json
import os
import zipfile
from pathlib import Path

import numpy as np
import pytest

from harness import percwalk, run
from pictures import QUICK, codes, labels, measure, npy, paletted, pillow, sample, tiff, upload
from test_media_formats import check_counts, check_voxels, cut
from volumes import (COUNTING, FUZZ_SEEDS, SAMPLES, amira, as_a_mac_zips, hdf5, ilastik, matlab,
                     matlab_73, metaimage, nrrd, tarred, written, zipped)

STACK = labels((12, 7, 19))
WIDE = STACK.astype(np.uint16)
PHASES = {"0": 1, "85": 0, "170": 0.25}
CELLS = "DataContainers/Scan/CellData"


def slices(kind, folder="", order=range(12)):
    return {f"{folder}s{i}.{kind.lower()}": npy(STACK[i]) if kind == "npy" else pillow(
        [STACK[i]], kind) for i in order}


def top_down(bmp):
    """The same picture with a negative height, from one that is upside down."""
    return bmp[:22] + (-7).to_bytes(4, "little", signed=True) + bmp[26:]


FILES = {
    "hdf5": hdf5({"scan/labels": STACK, "scan/angles": np.ones((9, 2)), "title": b"rock"}),
    "hdf5 in chunks": hdf5({"a": STACK.astype(">i2")}, chunks=(5, 4, 3), compression="gzip",
                           shuffle=True, fletcher32=True),
    "hdf5 floats behind a user block": hdf5({"a": STACK.astype("f2")}, userblock_size=1024),
    "ilastik": ilastik(STACK[None, ..., None], "tzyxc"),
    "dream3d": hdf5({f"{CELLS}/Phases": STACK[..., None].astype("i4"),
                     f"{CELLS}/EulerAngles": np.ones(STACK.shape + (3,), "f4")}),
    "mat": matlab({"A": STACK, "voxel": 0.5, "note": "rock", "preview": STACK[0]}),
    "mat of compressed doubles": matlab({"A": STACK.astype(float)}, do_compression=True),
    "mat with a struct": matlab({"scan": {"size": 2, "labels": WIDE}}, do_compression=True),
    "mat 7.3": matlab_73(STACK),
    "mat 7.3 in chunks": matlab_73(WIDE, chunks=(4, 7, 5), compression="gzip"),
    "npz": written(lambda out: np.savez(out, STACK)),
    "npz with more": written(lambda out: np.savez_compressed(
        out, im=np.asfortranarray(STACK), voxel=0.5, origin=[0, 0, 0], note="rock")),
    "gzip": gzip.compress(tiff(STACK)),
    "gzip in members": gzip.compress(npy(STACK)[:500]) + gzip.compress(npy(STACK)[500:]),
    "gzip of hdf5": gzip.compress(hdf5({"a": STACK})),
    "zip of one": zipped({"scan": tiff(STACK)}, zipfile.ZIP_STORED),
    "zip of one from a mac": as_a_mac_zips({"Gestein ü/scan.tif": tiff(STACK), "a/log.txt": b"1"}),
    "zip of slices from a mac": as_a_mac_zips(slices("TIFF", "岩/", [*range(5, 12), *range(5)])),
    "zip of bmp slices and a preview": zipped({**slices("BMP"), "p.png": pillow([WIDE[0]], "PNG")}),
    "zip of top-down bmp slices": zipped(
        {f"{i}.bmp": top_down(pillow([page[::-1]], "BMP")) for i, page in enumerate(STACK)}),
    "zip of grey as rgb bmp": zipped(
        {f"{i}.bmp": pillow([np.dstack([page] * 3)], "BMP") for i, page in enumerate(STACK)}),
    "zip of npy slices": zipped(slices("npy")),
    "tar of slices": tarred(slices("PNG", "./scan/")),
    "planar tiff": tiff(STACK, planarconfig="separate", compression="zlib"),
    "planar tiled tiff": tiff(WIDE, planarconfig="separate", tile=(16, 16)),
    "nrrd": nrrd(WIDE),
    "nrrd with a list of one": nrrd(STACK[..., None], "encoding: bz2",
                                    "kinds: list domain domain domain",
                                    data=bz2.compress(STACK.tobytes())),
    "nrrd with skips": nrrd(STACK, "encoding: raw", "line skip: 2", "byte skip: 3",
                            data=b"a\nb\nccc" + STACK.tobytes()),
    "nrrd from the end": nrrd(STACK, "encoding: raw", "byte skip: -1", data=b"x" + STACK.tobytes()),
    "nrrd pair": zipped({"d/a.nhdr": nrrd(STACK, "encoding: raw", "data file: ./a.raw", data=b""),
                         "d/a.raw": STACK.tobytes()}),
    "mha": metaimage(STACK),
    "mha big-endian": metaimage(WIDE.astype(">u2"), "BinaryDataByteOrderMSB = True"),
    "mhd pair": zipped({"a.mhd": metaimage(STACK, "HeaderSize = 2", data_file="my scan.raw"),
                        "my scan.raw": b"xx" + STACK.tobytes()}),
    "amira": amira({"Labels": WIDE}),
    "amira big-endian": amira({"Labels": WIDE.astype(">u2")}, "BINARY"),
    "amira text": amira({"Labels": STACK}, "ASCII"),
    "amira runs": amira({"Labels": STACK}, codec="HxByteRLE"),
    "amira zip": amira({"Labels": WIDE}, codec="HxZip"),
}


@pytest.mark.parametrize("name", FILES)
def test_every_format_gives_the_same_result(api, tmp_path, name):
    image = upload(api, FILES[name])
    check_counts(image, STACK)
    assert np.array_equal(cut(api, image, index=10)["rows"], STACK[10])
    served = measure(api, FILES[name], PHASES)
    assert served["result"] == measure(api, npy(STACK), PHASES)["result"]
    (tmp_path / "image").write_bytes(FILES[name])
    ran = run({"phases": PHASES, **QUICK}, "--image", tmp_path / "image")
    assert (ran["spec"], ran["result"]) == (served["spec"], served["result"])


@pytest.mark.parametrize("path", sorted([*FUZZ_SEEDS.glob("*.*"), *SAMPLES.glob("*.zip"),
                                         SAMPLES / "v73.mat"]), ids=lambda path: path.name)
def test_files_from_the_formats_own_writers(api, path):
    image = upload(api, path.read_bytes())
    check_counts(image, COUNTING)
    check_voxels(api, image, COUNTING)
    assert image["spacing"] == (None if path.suffix == ".mat" else [2, 1, 0.5])


@pytest.mark.parametrize("pack", [gzip.compress, lambda data: as_a_mac_zips({"scan.raw": data})])
def test_raw_voxels_may_be_packed(api, tmp_path, pack):
    body = pack(WIDE.tobytes())
    image = upload(api, body, shape="12,7,19", type="uint16")
    check_voxels(api, image, STACK)
    (tmp_path / "image").write_bytes(body)
    ran = run({"phases": PHASES, **QUICK}, "--image", tmp_path / "image", "--shape", "12,7,19",
              "--type", "uint16")
    assert ran["spec"]["medium"] == image["id"]
    assert "too long" in api.post("/v1/media", body, shape="12,7,19", expect=422).json["detail"]


def test_run_finds_a_data_file_beside_its_header_and_names_both(tmp_path):
    (tmp_path / "a.mhd").write_bytes(metaimage(STACK, data_file="a.raw"))
    ids = set()
    for array in (STACK, STACK[::-1]):
        (tmp_path / "a.raw").write_bytes(array.tobytes())
        ids.add(run({"phases": PHASES, **QUICK}, "--image", tmp_path / "a.mhd")["spec"]["medium"])
    assert len(ids) == 2


@pytest.mark.parametrize("kind, options", [("BMP", {}), ("JPEG", {"quality": 95})])
def test_a_folder_of_bmp_or_jpeg_slices(api, tmp_path, kind, options):
    phases = {"0-42": 1, "43-127": 0, "128-255": 0.25}
    for index, page in enumerate(STACK):
        (tmp_path / f"s{index}.{kind}").write_bytes(pillow([page], kind, **options))
    result = run({"phases": phases, **QUICK}, "--image", tmp_path)["result"]
    assert result == measure(api, npy(STACK), phases)["result"]
    (tmp_path / f"s5.{kind}").unlink()
    result = run({"phases": phases, **QUICK}, "--image", tmp_path)["result"]
    assert f"s6.{kind} follows s4.{kind}" in result["warnings"][0]["message"]


@pytest.mark.parametrize("kind", ["PNG", "BMP", "TIFF"])
def test_colours_may_be_keys_of_an_image_with_a_palette(api, kind):
    indices = STACK[0] // 85
    result = measure(api, pillow([paletted(indices)], kind),
                     {"#ff0000": 1, "#00ff00": 0, "#0000ff": 0.25})["result"]
    assert result["axes"] == measure(api, npy(STACK[0]), PHASES)["result"]["axes"]
    assert "doubtful_file" not in codes(result)


@pytest.mark.parametrize("write", [
    lambda a: hdf5({"a": a}), lambda a: hdf5({"a": a}, chunks=(33, 50, 70)), matlab_73,
    lambda a: matlab({"A": a})], ids=["hdf5", "chunks", "mat 7.3", "mat"])
def test_a_volume_larger_than_the_readers_box(api, write):
    array = labels((130, 140, 150), dtype=np.int64)
    image = upload(api, write(array))
    check_counts(image, array)
    assert np.array_equal(cut(api, image, index=129)["rows"], array[129])
    assert np.array_equal(cut(api, image, axis=2, index=140)["rows"], array[..., 140])


@pytest.mark.parametrize("name, side, least, count", [
    ("impala_SampleData_2Phase_3d.hdf5", 100, 1, 399553), ("puma_artifib.vtk", 50, 128, 12510),
    ("puma_fibers_with_orientation.vti", 50, 128, 12510),
    pytest.param("taufactor_500.tiff.zip", 500, 255, 0.3 * 500**3, marks=pytest.mark.slow)])
def test_public_volumes(api, name, side, least, count):
    image = upload(api, sample(name).read_bytes())
    assert image["shape"] == [side] * 3
    held = sum(each["count"] for each in image["values"] if each["value"] >= least)
    assert held == pytest.approx(count, rel=0.01 if side == 500 else 0)


def public_cases():
    """Small files with answers from Kirchhoff's equations, where they lie beside the images."""
    path = Path(os.environ.get("PERCWALK_TEST_IMAGES", "none"), "../cases/cases.jsonl")
    cases = map(json.loads, path.read_text().splitlines()) if path.exists() else []
    return [pytest.param(path.parent / case["file"], case, id=case["file"]) for case in cases]


@pytest.mark.slow
@pytest.mark.no_sanitizer
@pytest.mark.parametrize("path, case", public_cases())
def test_public_cases_by_walks(path, case):
    spec = {**case["spec"], "seed": 1, "target_error": 0.02}
    if path.stem in ("tight_rock", "barrier_layer", "thin_sheet") or any(
            isinstance(sigma, list) for sigma in spec["phases"].values()):
        pytest.skip("this one is for the solver")
    done = percwalk("run", "-", "--image", path, *case.get("flags", []), stdin=json.dumps(spec),
                    expect=2 if "refused" in case else 0)
    result = json.loads(done.stdout)["result"] if done.stdout else {"axes": []}
    assert "warned" not in case or "colour_channels" in codes(result)
    for axis, answer in zip(result["axes"], case.get("conductivity", [])):
        if answer is not None:
            assert abs(axis["conductivity"] - answer) < 4 * axis["conductivity_error"]
