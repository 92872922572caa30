"""Each format gives back the array that was saved: its shape, its counts and every voxel."""

import numpy as np
import pytest
import tifffile

from pictures import (interlaced_png, labels, npy, npy_header, one_page_tiff, paletted, pillow, png,
                      sample, tiff, tiff_pages, upload)

SHAPE = (5, 19, 37)  # unequal, and no multiple of a byte, a strip or a tile
STACK = labels(SHAPE)
PAGE = STACK[0]
BITS = STACK > 0
WIDE = labels(SHAPE, (0, 257, 65535), np.uint16)
WIDER = labels(SHAPE, (0, 70000, 2**32 - 1), np.uint32)
SIGNED = labels(SHAPE, (-100, -1, 0, 7), np.int8)
INDICES = labels(SHAPE, (0, 1, 2))
RGB = np.stack([STACK] * 3, axis=-1)
OPAQUE = np.full(SHAPE, 255, np.uint8)
TWELVE = labels((3, 5), (0, 1, 2049, 4095), np.uint16)


def packed(row, bits):
    digits = "".join(f"{value:0{bits}b}" for value in row)
    return np.packbits([int(digit) for digit in digits]).tobytes()


# The array that each file holds, and how to write the file.
FILES = {
    "tiff": (STACK, tiff),
    "tiff of one page": (PAGE, tiff),
    "tiff with no description": (STACK, lambda a: tiff_pages(*a)),
    "tiff of a stack of one": (STACK[:1], tiff),
    "tiff of one column": (STACK[:, :, :1], tiff),
    "tiff 1 bit": (BITS, tiff),
    "tiff 1 bit min-is-white": (BITS, lambda a: tiff(a, photometric="miniswhite")),
    "tiff 1 bit tiled": (BITS, lambda a: tiff(a, tile=(16, 16))),
    "tiff 1 bit fax": (BITS, lambda a: pillow(a, "TIFF", compression="group4")),
    "tiff 12 bits": (TWELVE, lambda a: one_page_tiff(
        3, 5, b"".join(packed(row, 12) for row in a), 12)),
    "tiff 16 bits": (WIDE, tiff),
    "tiff 16 bits big-endian": (WIDE, lambda a: tiff(a, byteorder=">")),
    "tiff 32 bits big-endian": (WIDER, lambda a: tiff(a, byteorder=">")),
    "tiff signed": (SIGNED.astype(np.int16), tiff),
    "tiff floats": (SIGNED.astype(np.float32), lambda a: tiff(a, byteorder=">")),
    "tiff in strips": (STACK, lambda a: tiff(a, rowsperstrip=4)),
    "tiff deflate": (WIDE, lambda a: tiff(a, compression="zlib", predictor=True, rowsperstrip=7)),
    "tiff lzw": (STACK, lambda a: pillow(a, "TIFF", compression="tiff_lzw")),
    "tiff packbits": (STACK, lambda a: pillow(a, "TIFF", compression="packbits")),
    "tiff tiled": (WIDE, lambda a: tiff(a, tile=(16, 16), compression="zlib")),
    "bigtiff": (STACK, lambda a: tiff(a, bigtiff=True)),
    "bigtiff big-endian": (WIDE, lambda a: tiff(a, bigtiff=True, byteorder=">")),
    "imagej": (WIDE, lambda a: tiff(a, imagej=True, byteorder=">")),
    "imagej with one directory": (WIDE, lambda a: one_page_tiff(
        19, 37, a.astype(">u2").tobytes(), 16, "ImageJ=1.53t\nimages=5\nslices=5\n")),
    "tifffile with one directory": (STACK, lambda a: tiff(a, truncate=True)),
    "ome-tiff": (STACK, lambda a: tiff(a, ome=True, metadata={"axes": "ZYX"})),
    "tiff palette": (INDICES, lambda a: pillow([paletted(page) for page in a], "TIFF")),
    "tiff grey as rgb": (STACK, lambda a: tiff(RGB, photometric="rgb")),
    "tiff grey as planar rgb": (STACK, lambda a: tiff(
        np.moveaxis(RGB, -1, 1), photometric="rgb", planarconfig="separate", compression="zlib")),
    "tiff grey as rgba": (STACK, lambda a: tiff(np.stack([a, a, a, OPAQUE], -1),
                                                photometric="rgb")),
    "tiff whose photometric alternates": (STACK, lambda a: tiff_pages(
        *[(page, {"photometric": i % 2}) for i, page in enumerate(a)])),
    "tiff with a thumbnail": (STACK, lambda a: tiff_pages(
        a[0], (a[0, ::2, ::2], {"subfiletype": 1}), *a[1:])),
    "npy": (STACK, npy),
    "npy of a line": (labels(900), npy),
    "npy of a page": (PAGE, npy),
    "npy version 2": (STACK, lambda a: npy(a, (2, 0))),
    "npy version 3": (STACK, lambda a: npy(a, (3, 0))),
    "npy from python 2": (PAGE, lambda a: npy_header(
        '{"shape":(19L,37L),"fortran_order":False,"descr":"|u1"}\n') + a.tobytes()),
    "npy with a fourth axis of one": (STACK, lambda a: npy(a[..., None])),
    "npy booleans": (BITS, npy),
    "npy fortran": (np.asfortranarray(WIDE), npy),
    "npy fortran page": (np.asfortranarray(PAGE), npy),
    **{f"npy {code}": (SIGNED.astype(code), npy)
       for code in ("i1", "<i2", ">i2", ">i4", "<i8", ">i8", "<f2", ">f4", "<f8")},
    **{f"npy {code}": (WIDER.astype(code), npy) for code in ("<u4", ">u8")},
    "png": (PAGE, lambda a: pillow([a], "PNG")),
    "png 1 bit": (BITS[0], lambda a: pillow([a], "PNG")),
    "png 2 bits": (INDICES[0], lambda a: png(19, 37, [packed(row, 2) for row in a], 2)),
    "png 16 bits": (WIDE[0], lambda a: png(19, 37, [row.tobytes() for row in a.astype(">u2")], 16)),
    "png palette": (INDICES[0], lambda a: pillow([paletted(a)], "PNG")),
    "png grey as rgb": (PAGE, lambda a: pillow([RGB[0]], "PNG")),
    "png with opaque alpha": (PAGE, lambda a: pillow([np.stack([a, OPAQUE[0]], -1)], "PNG")),
    "png interlaced": (PAGE, interlaced_png),
}


def cut(api, image, **query):
    return api.get(f"/v1/media/{image['id']}/slice", expect=200, **query).json


def check_counts(image, array):
    assert image["shape"] == list(array.shape)
    values, counts = np.unique(array, return_counts=True)
    assert image["values"] == [{"value": int(value), "count": count, "fraction": count / array.size}
                               for value, count in zip(values, counts)]


def check_voxels(api, image, array):
    pages = array.reshape((1,) * (3 - array.ndim) + array.shape)
    for index, page in enumerate(pages):
        assert np.array_equal(cut(api, image, index=index, size=1024)["rows"], page), index


@pytest.mark.parametrize("name", FILES)
def test_a_file_gives_the_array_that_was_saved(api, name):
    array, write = FILES[name]
    image = upload(api, write(array))
    check_counts(image, array)
    check_voxels(api, image, array)


@pytest.mark.parametrize("array, query", [
    (STACK, {"shape": "5,19,37"}),
    (WIDE, {"shape": "5x19x37", "type": "uint16"}),
    (WIDE.astype(">u2"), {"shape": "(5, 19, 37)", "type": "uint16be"}),
    (SIGNED[0].astype(">f4"), {"shape": "19,37", "type": ">f4"}),
])
def test_raw_voxels_take_a_shape_and_type(api, array, query):
    image = upload(api, array.tobytes(), **query)
    check_counts(image, array)
    check_voxels(api, image, array)
    assert image["id"] == upload(api, npy(array))["id"]


@pytest.mark.parametrize("name", ["tiff tiled", "npy", "npy fortran"])
@pytest.mark.parametrize("size, steps", [(512, (1, 1, 1)), (7, (6, 6, 3))])
def test_slices_cross_any_axis_and_thin_out(api, name, size, steps):
    array, write = FILES[name]
    image = upload(api, write(array))
    for axis, step in enumerate(steps):
        plane = array.take(SHAPE[axis] // 2, axis)
        assert cut(api, image, axis=axis, size=size) == {
            "axis": axis, "index": SHAPE[axis] // 2, "shape": list(plane.shape), "step": step,
            "rows": plane[::step, ::step].tolist()}


def test_fortran_order_larger_than_the_readers_buffer(api):
    array = np.asfortranarray(labels((23, 29, 270), dtype=">f8"))
    image = upload(api, npy(array))
    check_counts(image, array)
    assert np.array_equal(cut(api, image, index=22)["rows"], array[22])
    assert np.array_equal(cut(api, image, axis=2, index=260)["rows"], array[:, :, 260])


def test_rows_longer_than_one_run_are_whole(api):
    array = labels((3, 2500))
    for body in (tiff(array), tiff(array > 0), pillow([np.stack([array] * 3, -1)], "PNG")):
        rows = np.array(cut(api, upload(api, body), size=1024)["rows"])
        assert np.array_equal(rows > 0, array[::3, ::3] > 0)


@pytest.mark.slow
def test_a_grey_scan_may_hold_every_16_bit_value(api):
    array = np.arange(65536, dtype=np.uint16).reshape(256, 256)
    image = upload(api, npy(array))
    check_counts(image, array)
    listed = api.get("/v1/media", limit=1).json["media"][0]
    assert (listed["value_count"], listed["values"]) == (65536, None)


@pytest.mark.parametrize("name, side, low, high, count", [
    ("taufactor_electrode.tiff", 256, 0, 0, 7548361),
    ("puma_100_fiberform.tif", 100, 0, 89, 832860),
    ("puma_100_cylinder_r40.tif", 100, 0, 255, 10**6),
    ("impala_SampleData_2Phase_stack_3d_1bit.tif", 100, 1, 1, 398309),
    ("impala_spheres.tif", 100, 1, 1, 888024),
])
def test_public_images(api, name, side, low, high, count):
    image = upload(api, sample(name).read_bytes())
    assert image["shape"] == [side] * 3
    assert sum(each["count"] for each in image["values"] if low <= each["value"] <= high) == count
    with tifffile.TiffFile(sample(name)) as file:
        page = file.pages[77].asarray()
    assert np.array_equal(cut(api, image, index=77, size=side // 4)["rows"], page[::4, ::4])
