"""An upload reaches no other file, unpacks only so far, and cannot take the daemon with it."""

import contextlib
import gzip
import os
import re
import signal
import zipfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import h5py
import numpy as np
import pytest

from harness import wait_until
from harness.command import SANITIZED
from pictures import labels, npy, pillow, shelved, tiff, upload
from test_media_refusals import empty, refused  # noqa: F401 (a fixture)
from volumes import (FUZZ_SEEDS, SAMPLES, amira, hdf5, matlab, metaimage, nrrd, tarred, zipped)

STACK = labels((5, 19, 37))


def flipped(body, place):
    return body[:place] + bytes([body[place] ^ 1]) + body[place + 1:]


def nested(depth):
    return gzip.compress(nested(depth - 1)) if depth else npy(STACK)


FILES = {
    "mrc": (bytes(208) + b"MAP " + bytes(5000), 415, "MRC; convert it with: python3"),
    "nifti": ((SAMPLES / "scan.nii.gz").read_bytes(), 415, "NIfTI; convert it with: python3"),
    "dicom": (bytes(128) + b"DICM" + bytes(99), 415, "DICOM; convert"),
    "zip of dicom": (zipped({"1.dcm": b"", "2.dcm": b""}), 415, "DICOM; convert"),
    "text": (b"0 1 1 0\n" * 900, 415, "text, which do not give the shape; convert"),
    "empty zip": (zipped({}), 422, "archive"),
    "zip of a log": (zipped({"a.log": b"1", "b.log": b"2"}), 422, "holds no .tif"),
    "zip with a bad checksum": (flipped(zipped({"a.npy": npy(STACK)}, zipfile.ZIP_STORED), 900),
                                422, "CRC"),
    "gzip with a bad checksum": (flipped(gzip.compress(npy(STACK), 0), 900), 422, "check"),
    "nrrd with a bad checksum": (flipped(nrrd(STACK, data=gzip.compress(STACK.tobytes(), 0)), 900),
                                 422, "check"),
    "mat with a bad checksum": (flipped(matlab({"A": STACK}, do_compression=True), -2), 422,
                                "check"),
    "gzip within gzip": (nested(9), 422, "too deep"),
    "packed slices": (zipped({f"{i}.tif": gzip.compress(tiff(STACK[i])) for i in (1, 2)}), 422,
                      "too deep"),
    "unequal slices": (zipped({"1.tif": tiff(STACK[0]), "2.tif": tiff(STACK[0, 1:])}), 422,
                       "2.tif is 18 x 37"),
    "nrrd with too much": (nrrd(STACK[1:], data=gzip.compress(STACK.tobytes())), 422, "too long"),
    "nrrd of vectors": (nrrd(STACK[..., :2], "encoding: gzip", "kinds: vector domain domain"), 422,
                        "2 components"),
    "nrrd too large": (nrrd(STACK).replace(b"37 19 5", b"2000 2000 2000"), 413, "limit"),
    "mha of the wrong type": (metaimage(STACK.astype("u2")).replace(b"USHORT", b"UCHAR"), 422,
                              "too long"),
    "amira with too much": (amira({"A": STACK}).replace(b"37 19 5", b"37 19 4"), 422, "too long"),
    "amira text with too much": (amira({"A": STACK}, "ASCII").replace(b"19 5", b"19 4"), 422,
                                 "too long"),
    "vtk mesh": (b"# vtk DataFile Version 3.0\n\nASCII\nDATASET POLYDATA\n", 422, "POLYDATA"),
    "vti in pieces": ((FUZZ_SEEDS / "raw.vti").read_bytes().replace(
        b'Piece Extent="0 5', b'Piece Extent="0 2'), 422, "pieces"),
    "vti with entities": (b'<!DOCTYPE a [<!ENTITY b "c">]><VTKFile type="ImageData"/>', 422,
                          "damaged"),
    "hdf5 with a plug-in": (hdf5({"a": STACK}, compression="lzf"), 422, "lzf"),
    "hdf5 of words": (hdf5({"a": b"rock"}), 422, "no array"),
    "hdf5 too large": (hdf5({"a": lambda file, path: file.create_dataset(path, (2000,) * 3, "u1")}),
                       413, "limit"),
}

WHOLE = {
    "hdf5": hdf5({"a": STACK}), "mat": matlab({"A": STACK}), "gzip": gzip.compress(tiff(STACK)),
    "compressed mat": matlab({"A": STACK}, do_compression=True), "nrrd": nrrd(STACK),
    "zip": zipped({f"{i}.tif": tiff(page) for i, page in enumerate(STACK)}),
    "mha": metaimage(STACK), "amira": amira({"A": STACK}, codec="HxByteRLE"),
    "bmp": pillow([STACK[0]], "BMP"), "jpeg": pillow([STACK[0]], "JPEG"),
    **{name: (FUZZ_SEEDS / name).read_bytes() for name in ("bytes_ascii.vtk", "inline_lzma.vti")},
}


@pytest.mark.parametrize("name", FILES)
def test_the_cause_is_named(empty, name):  # noqa: F811
    body, status, cause = FILES[name]
    assert cause in refused(empty, body, status)["detail"]


@pytest.mark.parametrize("name", WHOLE)
def test_a_file_cut_anywhere_is_truncated(empty, name):  # noqa: F811
    body = WHOLE[name]
    for length in range(len(body) // 4, len(body) - 20, len(body) // 5):
        assert "truncated" in refused(empty, body[:length], 422)["detail"], length


def test_nothing_in_an_upload_opens_another_file(empty, tmp_path):  # noqa: F811
    raw, other = tmp_path / "other.raw", tmp_path / "other.h5"
    raw.write_bytes(STACK.tobytes())
    other.write_bytes(hdf5({"a": STACK}))
    layout = h5py.VirtualLayout(STACK.shape, "u1")
    layout[:] = h5py.VirtualSource(other, "a", STACK.shape)
    for make in (lambda file, path: file.update({path: h5py.ExternalLink(other, "a")}),
                 lambda file, path: file.create_virtual_dataset(path, layout),
                 lambda file, path: file.create_dataset(path, STACK.shape, "u1",
                                                        external=[(raw, 0, STACK.size)])):
        body = hdf5({"a": make, "table": np.ones((3, 3))})
        assert "other files" in refused(empty, body, 422)["detail"]

    for name in (raw, os.path.relpath(raw, empty.data / "media"), "../percwalk.db", "a.raw"):
        for header in (metaimage(STACK, data_file=name),
                       nrrd(STACK, "encoding: raw", f"data file: {name}", data=b"")):
            assert "put the two in a zip" in refused(empty, header, 422)["detail"]
            for pack in (zipped, tarred):
                detail = refused(empty, pack({"a.mhd": header}), 422)["detail"]
                assert "not beside it" in detail or "archive lacks" in detail


def test_an_archive_unpacks_only_to_the_limit(start_daemon):
    daemon = start_daemon("--max-upload", "1M")
    large = np.zeros((3, 1000, 1000), np.uint8)
    for body in (gzip.compress(tiff(large)), gzip.compress(npy(large)),
                 zipped({f"{i}.tif": tiff(page) for i, page in enumerate(large)})):
        assert "limit of 1048576 bytes" in refused(daemon, body, 413)["detail"]
    honest = zipped({"a.tif": tiff(large)})
    size = len(tiff(large)).to_bytes(4, "little")
    assert "damaged" in refused(daemon, honest.replace(size, b"\0\1\0\0"), 422)["detail"]


def decoders(daemon):
    found = []
    for path in Path("/proc").glob("[0-9]*/status"):
        with contextlib.suppress(OSError):
            if f"PPid:\t{daemon.process.pid}\n" in path.read_text():
                found.append(int(path.parent.name))
    return found


@contextlib.contextmanager
def slow_upload(daemon):
    """The reply that is to come, and the decoder at work on 2^31 voxels of a tiny file."""
    body = hdf5({"a": lambda file, path: file.create_dataset(path, (2048, 1024, 1024), "f4")})
    with ThreadPoolExecutor(1) as pool:
        reply = pool.submit(daemon.client.post, "/v1/media", body)
        child, = wait_until(lambda: decoders(daemon), "the decoder to start")
        wait_until(lambda: re.search(r"cpu time +1800", Path(f"/proc/{child}/limits").read_text()))
        yield reply, child


def test_a_decoder_that_crashes_costs_one_request(daemon):
    with slow_upload(daemon) as (reply, child):
        assert b"PERCWALK" not in Path(f"/proc/{child}/environ").read_bytes()
        wait_until(lambda: SANITIZED or re.search(r"address space +2147483648",
                                                  Path(f"/proc/{child}/limits").read_text()))
        os.kill(child, signal.SIGABRT)
        assert reply.result().status == 422 and "crashed" in reply.result().json["detail"]
    assert (shelved(daemon), decoders(daemon)) == ([], [])
    upload(daemon.client, npy(STACK))


@pytest.mark.slow
def test_a_decoder_that_hangs_costs_one_request(daemon):
    with slow_upload(daemon) as (reply, child):
        os.kill(child, signal.SIGSTOP)
        image = upload(daemon.client, npy(STACK))
        assert "no progress" in reply.result().json["detail"]
    assert (shelved(daemon), decoders(daemon)) == ([image["id"]], [])
