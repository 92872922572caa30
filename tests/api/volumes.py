"""Volumes in the formats that are not TIFF, PNG or .npy: by h5py, SciPy and the standard library,
or as each format's specification lays it out."""

import gzip
import io
import itertools
import json
import tarfile
import zipfile
import zlib
from pathlib import Path

import h5py
import numpy as np
import scipy.io

from harness.command import ROOT

# These hold COUNTING, with voxels of 2 x 1 x 0.5 where the format has them. VTK 9.1 wrote the .vti,
# .vtk, MetaImage and NIfTI files, Teem 1.12 the NRRD files, and hdf5storage 0.1.19 the .mat.
COUNTING = np.arange(60).reshape(3, 4, 5)
SAMPLES = Path(__file__).parent / "samples"
FUZZ_SEEDS = ROOT / "tests/fuzz/corpus/image_header"


def written(write):
    """The bytes that a function writes to a file."""
    out = io.BytesIO()
    write(out)
    return out.getvalue()


def hdf5(arrays, attributes=None, userblock_size=None, **options):
    """`attributes` are by path. A value that is a function is called with the file and its path."""
    def write(out):
        with h5py.File(out, "w", userblock_size=userblock_size) as file:
            for path, array in arrays.items():
                if callable(array):
                    array(file, path)
                else:
                    file.create_dataset(path, data=array, **options)
            for path, values in (attributes or {}).items():
                file[path].attrs.update(values)

    return written(write)


def ilastik(array, keys, resolution=None):
    axes = [{"key": key, "resolution": (resolution or {}).get(key, 0)} for key in keys]
    return hdf5({"exported_data": array},
                {"exported_data": {"axistags": json.dumps({"axes": axes})}}, chunks=True)


def matlab(variables, **options):
    return written(lambda out: scipy.io.savemat(out, variables, **options))


def matlab_73(array, **options):
    body = hdf5({"A": array.T}, {"A": {"MATLAB_class": np.bytes_(array.dtype.name)}}, 512,
                **options)
    return b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\2IM" + body[128:]


def zipped(files, method=zipfile.ZIP_DEFLATED):
    def write(out):
        with zipfile.ZipFile(out, "w", method) as archive:
            for name, body in files.items():
                archive.writestr(name, body)

    return written(write)


def as_a_mac_zips(files):
    forks = {f"__MACOSX/{Path(name).parent}/._{Path(name).name}": b"\0\5\x16\7" for name in files}
    return zipped({".DS_Store": b"Bud1", **files, **forks})


def tarred(files):
    def write(out):
        with tarfile.open(fileobj=out, mode="w:gz") as archive:
            for name, body in files.items():
                entry = tarfile.TarInfo(name)
                entry.size = len(body)
                archive.addfile(entry, io.BytesIO(body))

    return written(write)


def fastest_first(numbers):
    return " ".join(map(str, numbers[::-1]))


def nrrd(array, *fields, data=None):
    lines = ["NRRD0004", "# a comment: with a colon", "key:=value", f"type: {array.dtype.name}",
             f"dimension: {array.ndim}", f"sizes: {fastest_first(array.shape)}", "endian: little",
             *(fields or ["encoding: gzip"])]
    body = gzip.compress(array.tobytes()) if data is None else data
    return "\r\n".join(lines).encode() + b"\r\n\r\n" + body


def metaimage(array, *fields, data_file="LOCAL"):
    kind = {"uint8": "MET_UCHAR", "uint16": "MET_USHORT"}[array.dtype.name]
    lines = ["ObjectType = Image", f"NDims = {array.ndim}", f"ElementType = {kind}",
             f"DimSize = {fastest_first(array.shape)}", *fields, f"ElementDataFile = {data_file}"]
    return "\n".join(lines).encode() + b"\n" + (array.tobytes() if data_file == "LOCAL" else b"")


def byte_runs(data):
    """Amira's HxByteRLE."""
    out = b""
    for first in range(0, len(data), 254):
        literal, rest = data[first:first + 127], data[first + 127:first + 254]
        out += bytes([128 + len(literal)]) + literal
        out += b"".join(bytes([len(list(run)), value]) for value, run in itertools.groupby(rest))
    return out


def amira(arrays, kind="BINARY-LITTLE-ENDIAN", codec=None, spacing=(1, 1, 1)):
    shape = next(iter(arrays.values())).shape
    box = " ".join(f"5 {5 + (side - 1) * step:g}" for side, step in zip(shape[::-1], spacing[::-1]))
    head = (f"# Avizo {kind} 3.0\n\ndefine Lattice {fastest_first(shape)}\n\nParameters {{\n"
            '    Materials {\n        Pore {\n            Note "me@lab {",\n        }\n    }\n'
            f'    BoundingBox {box},\n    CoordType "uniform"\n}}\n\n')
    sections = b""
    for number, (name, array) in enumerate(arrays.items(), 1):
        pack = {None: bytes, "HxZip": zlib.compress, "HxByteRLE": byte_runs}[codec]
        data = "\n".join(map(str, array.flat)).encode() if kind == "ASCII" else pack(
            array.tobytes())
        head += f"Lattice {{ {'byte' if array.itemsize == 1 else 'ushort'} {name} }} @{number}"
        head += f"({codec},{len(data)})\n" if codec else "\n"
        sections += b"@%d\n%s\n\n" % (number, data)
    return head.encode() + b"\n# Data section follows\n" + sections
