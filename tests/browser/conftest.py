"""Fixtures for tests of the dashboard in real Chromium, against the real daemon."""

import sys
from pathlib import Path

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
