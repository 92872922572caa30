"""Image files for tests, written by NumPy, tifffile and Pillow, or byte by byte."""

import io
import os
import struct
import zlib
from pathlib import Path

import numpy as np
import pytest
import tifffile
from PIL import Image

# A job whose bits can be compared, though it is far too short for a value to quote.
QUICK = {"walk_time": 50, "clusters": 200, "seed": 1}


def labels(shape, values=(0, 85, 170), dtype=np.uint8, seed=1):
    """An array of the values, drawn at random."""
    return np.random.default_rng(seed).choice(np.array(values), shape).astype(dtype)


def npy(array, version=None):
    out = io.BytesIO()
    np.lib.format.write_array(out, array, version)
    return out.getvalue()


def npy_header(text):
    """An .npy file of version 1 that is all header."""
    return b"\x93NUMPY\x01\x00" + struct.pack("<H", len(text)) + text.encode()


def tiff(array, **options):
    out = io.BytesIO()
    if not options.get("imagej"):
        options.setdefault("photometric", "minisblack")
    tifffile.imwrite(out, array, **options)
    return out.getvalue()


def tiff_pages(*pages):
    """A TIFF with no description. Each page is an array, or an array and tifffile's options."""
    out = io.BytesIO()
    with tifffile.TiffWriter(out) as writer:
        for page in pages:
            array, options = page if isinstance(page, tuple) else (page, {})
            writer.write(array, metadata=None, **{"photometric": "minisblack", **options})
    return out.getvalue()


def pillow(pages, kind, **options):
    """Pillow writes compressed TIFF through libtiff. `pages` are arrays or Pillow's images."""
    images = [page if isinstance(page, Image.Image) else Image.fromarray(page) for page in pages]
    out = io.BytesIO()
    if len(images) > 1:
        options.update(save_all=True, append_images=images[1:])
    images[0].save(out, kind, **options)
    return out.getvalue()


def paletted(array, colours=(255, 0, 0, 0, 255, 0, 0, 0, 255)):
    image = Image.fromarray(array, "P")
    image.putpalette(colours)
    return image


def png(height, width, rows, bits=8, interlaced=False):
    """A grey PNG from rows of bytes, whatever its header says."""
    def chunk(name, data):
        return struct.pack(">I", len(data)) + name + data + struct.pack(
            ">I", zlib.crc32(name + data))

    header = struct.pack(">IIBBBBB", width, height, bits, 0, 0, 0, interlaced)
    data = zlib.compress(b"".join(b"\0" + row for row in rows))
    return b"\x89PNG\r\n\x1a\n" + chunk(b"IHDR", header) + chunk(b"IDAT", data) + chunk(
        b"IEND", b"")


def interlaced_png(array):
    adam7 = [(0, 8, 0, 8), (0, 8, 4, 8), (4, 8, 0, 4), (0, 4, 2, 4), (2, 4, 0, 2), (0, 2, 1, 2),
             (1, 2, 0, 1)]
    rows = [row.tobytes() for top, down, left, across in adam7
            for row in array[top::down, left::across] if row.size]
    return png(*array.shape, rows, interlaced=True)


def one_page_tiff(height, width, data, bits=8, description=""):
    """A big-endian TIFF laid out as ImageJ does: a directory, its description, then `data`."""
    text = description.encode().ljust(8) + b"\0"
    text_at = 8 + 2 + 9 * 12 + 4
    size = min(height * ((width * bits + 7) // 8), 2**32 - 1)
    tags = [(256, 4, 1, width), (257, 4, 1, height), (258, 3, 1, bits << 16), (262, 3, 1, 1 << 16),
            (270, 2, len(text), text_at), (273, 4, 1, text_at + len(text)), (277, 3, 1, 1 << 16),
            (278, 4, 1, height), (279, 4, 1, size)]
    directory = b"".join(struct.pack(">HHII", *tag) for tag in tags)
    return b"MM\0*" + struct.pack(">IH", 8, len(tags)) + directory + bytes(4) + text + data


def sample(name):
    """The path of one of the public images, or a skipped test."""
    folder = os.environ.get("PERCWALK_TEST_IMAGES")
    if not folder:
        pytest.skip("PERCWALK_TEST_IMAGES does not name the folder of public images")
    return Path(folder) / name


def upload(client, body, **query):
    """The image's document, whether or not the server had it already."""
    reply = client.post("/v1/media", body, **query)
    assert reply.status in (200, 201), reply
    return reply.json


def measure(api, body, phases, **fields):
    """A finished, quick job on a file."""
    return api.run({"medium": upload(api, body)["id"], "phases": phases, **QUICK, **fields})


def codes(result):
    return [warning["code"] for warning in result["warnings"]]


def shelved(daemon):
    """The names in a daemon's folder of images."""
    return sorted(path.name for path in (daemon.data / "media").glob("*"))
