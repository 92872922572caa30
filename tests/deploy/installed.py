"""What every way of installing percwalk must be able to do."""

import subprocess

from harness.command import environment
from pictures import pillow, upload
from test_media_formats import FILES as PICTURES
from test_media_volumes import FILES as VOLUMES, STACK
from volumes import FUZZ_SEEDS

MAIN_JOB = {"dimension": 2, "r": 0, "walk_time": 1e5, "clusters": 2000, "seed": 1}


def output(*words, env=None, **options):
    done = subprocess.run([str(word) for word in words], env=environment(env), text=True,
                          capture_output=True, timeout=1800, check=False, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def images():
    """By name, files that between them need every format's reader and every library."""
    return {**VOLUMES, "jpeg": pillow([STACK[0]], "JPEG"),
            **{name: write(array) for name, (array, write) in PICTURES.items()
               if name in ("png", "tiff lzw", "tiff deflate")},
            **{path.name: path.read_bytes() for path in FUZZ_SEEDS.glob("*.*")}}


def read_images(client):
    """What a daemon finds in each image. An id is a hash of the voxels."""
    documents = {name: upload(client, body) for name, body in images().items()}
    return {name: (image["id"], image["shape"]) for name, image in documents.items()}
