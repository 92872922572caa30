"""Fixtures for tests of the dashboard in real Chromium, against the real daemon."""

import io
import sys
from pathlib import Path

import numpy
import pytest

sys.path.insert(0, str(Path(__file__).parents[1] / "api"))

from browser import Page, start_chromium  # noqa: E402
from harness import Daemon  # noqa: E402


@pytest.fixture
def daemon(tmp_path):
    """One thread, to leave the browser a core."""
    with Daemon(tmp_path / "data", threads=1) as started:
        yield started


@pytest.fixture
def api(daemon):
    return daemon.client


@pytest.fixture
def layers(api):
    """The id of "layers.npy": 8 × 10 × 12 voxels, of 0 in the first quarter of axis 2, else 200."""
    voxels = numpy.zeros((8, 10, 12), numpy.uint8)
    voxels[:, :, 3:] = 200
    file = io.BytesIO()
    numpy.save(file, voxels)
    return api.post("/v1/media", file.getvalue(), name="layers.npy", expect=201).json["id"]


@pytest.fixture(scope="session")
def chromium():
    driver = start_chromium()
    yield driver
    driver.quit()


@pytest.fixture
def page(chromium, daemon, tmp_path):
    """The dashboard. A script error or a breach of the content security policy fails the test."""
    page = Page(chromium, daemon.url, tmp_path / "downloads")
    yield page
    assert page.close() == []
