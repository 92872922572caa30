"""A file that cannot be used gets a message that names the cause, and leaves nothing behind."""

import gzip

import numpy as np
import pytest
from PIL import Image

from harness import Daemon
from pictures import (labels, npy, npy_header, one_page_tiff, paletted, pillow, png, shelved, tiff,
                      tiff_pages)

STACK = labels((5, 19, 37))
PAGE = STACK[0]
COLOUR = labels((19, 37, 3))


def array_header(shape, descr="|u1"):
    return npy_header(f"{{'descr': '{descr}', 'fortran_order': False, 'shape': {shape}, }}\n")


def with_one(value):
    array = STACK.astype(np.float64)
    array[3, 0, 17] = value
    return npy(array)


def scrambled(body):
    middle = len(body) // 2
    return body[:middle] + bytes(40) + body[middle + 40:]


# The file, the status, and what the message must say.
FILES = {
    "empty": (b"", 422, "empty"),
    "text": (b"scan.tif", 415, "unknown image format"),
    "raw with no shape": (bytes(10**5), 415, "shape and type"),
    "gif": (pillow([PAGE], "GIF"), 415, "GIF"),
    "gzipped raw with no shape": (gzip.compress(bytes(10**5)), 415, "shape and type"),
    "form": (b"--boundary\r\nContent-Disposition: form-data", 415, "--data-binary"),
    "tiff sent as text": (tiff(STACK).replace(b"\0", b""), 415, "not -d"),
    "deep colour tiff": (tiff(COLOUR.astype(np.uint16), photometric="rgb"), 422, "8 bits a"),
    "cmyk tiff": (pillow([Image.new("CMYK", (8, 8))], "TIFF"), 422, "colour"),
    "colour npy": (npy(labels((5, 19, 37, 3))), 422, "4 axes"),
    "transparent png": (pillow([labels((19, 37, 2))], "PNG"), 422, "transparency"),
    "animated png": (pillow(STACK, "PNG"), 422, "animated"),
    "hyperstack": (tiff(labels((5, 2, 19, 37)), imagej=True), 422, "2 colour channels"),
    "time series": (tiff(labels((2, 5, 19, 37)), ome=True, metadata={"axes": "TZYX"}), 422,
                    "2 volumes"),
    "tiff with four axes": (tiff(labels((2, 5, 19, 37))), 422, "4 axes"),
    "tiff with depth": (tiff(STACK, volumetric=True, tile=(16, 16, 16)), 422, "ImageDepth"),
    "complex tiff": (tiff(PAGE.astype(np.complex64)), 422, "complex"),
    "unequal pages": (tiff_pages(PAGE, PAGE, PAGE[:, :30]), 422,
                      "unequal size: page 2 is 19 x 30, but page 0 is 19 x 37"),
    "unequal types": (tiff_pages(PAGE, PAGE.astype(np.uint16)), 422, "page 1 holds uint16"),
    "unequal palettes": (pillow([paletted(PAGE), paletted(PAGE, (1, 2, 3))], "TIFF"), 422,
                         "palette"),
    "damaged tiff": (scrambled(tiff(PAGE, compression="zlib", metadata=None, software="")), 422,
                     "damaged"),
    "damaged png": (scrambled(pillow([PAGE], "PNG")), 422, "damaged"),
    "infinity": (with_one(np.inf), 422, "voxel [3, 0, 17] holds inf"),
    "huge label": (npy(np.array([2**63], np.uint64)), 422, "too large"),
    "unsegmented": (npy(np.arange(65537)), 422, "65536 different values"),
    "pickle": (npy(np.array([{}, 1], object)), 422, "'|O'"),
    "records": (npy(np.zeros(3, [("a", "u1")])), 422, "plain array"),
    "scalar": (npy(np.array(1)), 422, "no axes"),
    "no voxels": (npy(np.zeros((4, 0))), 422, "empty"),
    "npy too long": (npy(STACK) + b"\0", 422, "too long"),
    "oversized npy": (array_header((1000, 1000, 3000)), 413, "1000 x 1000 x 3000"),
    "oversized npy with data": (array_header((1000, 1000, 3000)) + bytes(10**5), 413, "limit"),
    "npy whose size overflows": (array_header((2**32, 2**32, 2**70)), 413, "limit"),
    "oversized imagej": (one_page_tiff(1000, 1000, bytes(100), 8, "ImageJ=1.5\nimages=3000\n"),
                         413, "3000 x 1000 x 1000"),
    "oversized tiff": (one_page_tiff(10**5, 10**5, bytes(100)), 413, "limit"),
    "oversized png": (png(10**5, 10**5, [b"\0"]), 413, "limit"),
    "oversized interlaced png": (png(40000, 40000, [b"\0"], interlaced=True), 413, "limit"),
    "large npy with no data": (array_header((1000, 1000, 1000)), 422, "truncated"),
}

WHOLE = {
    "npy": npy(STACK),
    "png": pillow([PAGE], "PNG"),
    "tiff": tiff_pages(*STACK),
    "deflated tiff": tiff(STACK, compression="zlib"),
    "lzw tiff": pillow(STACK, "TIFF", compression="tiff_lzw"),
    "imagej with one directory": one_page_tiff(19, 37, STACK.tobytes(), 8, "ImageJ=1\nimages=5"),
}


@pytest.fixture(scope="module")
def empty(tmp_path_factory):
    """A daemon that must hold no image after any test."""
    with Daemon(tmp_path_factory.mktemp("empty") / "data") as daemon:
        yield daemon


def refused(daemon, body, status, **query):
    problem = daemon.client.post("/v1/media", body, expect=status, **query).json
    assert shelved(daemon) == []
    assert str(daemon.data) not in problem["detail"]
    return problem


@pytest.mark.parametrize("name", FILES)
def test_the_cause_is_named(empty, name):
    body, status, cause = FILES[name]
    assert cause in refused(empty, body, status)["detail"]
    assert empty.client.get("/v1/media").json == {"media": [], "next": None}


@pytest.mark.parametrize("name", WHOLE)
def test_a_file_cut_anywhere_is_truncated(empty, name):
    body = WHOLE[name]
    for length in range(8, len(body) - 20, len(body) // 20):
        assert "truncated" in refused(empty, body[:length], 422)["detail"], length


def test_a_tiff_cut_within_a_link_does_not_pass_for_a_shorter_stack(empty):
    body = WHOLE["lzw tiff"]  # libtiff puts each directory after its page's data
    first = int.from_bytes(body[4:8], "little")
    link = first + 2 + 12 * int.from_bytes(body[first:first + 2], "little")
    assert "truncated" in refused(empty, body[:link + 2], 422)["detail"]


@pytest.mark.parametrize("query, status, cause", [
    ({"shape": "5,19,38"}, 422, "take 3610 bytes, but it has 3515"),
    ({"shape": "5,19,36"}, 422, "take 3420 bytes, but it has 3515"),
    ({"shape": "5,19,37", "type": "uint16"}, 422, "of uint16"),
    ({"shape": "5,19,37", "type": "byte"}, 422, "uint8"),
    ({"type": "uint8"}, 422, "need a shape"),
    ({"shape": "5,-19"}, 422, "whole numbers"),
    ({"shape": "1,2,3,4"}, 422, "1 to 3"),
    ({"shape": "1000,1000,3000"}, 413, "limit"),
    ({"name": "x" * 256}, 422, "name"),
])
@pytest.mark.parametrize("chunked", [False, True])
def test_raw_voxels_must_match_their_description(empty, query, status, cause, chunked):
    body = iter([STACK.tobytes()]) if chunked else STACK.tobytes()
    assert cause in refused(empty, body, status, **query)["detail"]
