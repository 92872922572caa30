"""Fixtures for black-box tests of the real executable; see the harness package."""

import pytest

from harness import CPU_PATHS, Daemon, cpu_paths


@pytest.fixture
def start_daemon(tmp_path):
    """Starts daemons, with the arguments of Daemon, that must all exit cleanly after the test."""
    daemons = []

    def start(*flags, data=None, **options):
        daemons.append(Daemon(data or tmp_path / f"data{len(daemons)}", *flags, **options))
        return daemons[-1].start()

    yield start
    Daemon.close_all(daemons)


@pytest.fixture
def daemon(start_daemon):
    """A daemon of the test's own, with default settings and an empty data folder."""
    return start_daemon()


@pytest.fixture(scope="module")
def api(tmp_path_factory):
    """A client of one daemon that a module's tests share. Cancel the long jobs that you start."""
    with Daemon(tmp_path_factory.mktemp("shared") / "data") as shared:
        yield shared.client


@pytest.fixture(params=CPU_PATHS)
def cpu(request):
    """Each value of --cpu in turn; those that this CPU lacks are skipped. Mark the test `cpu`."""
    if request.param not in cpu_paths():
        pytest.skip(f"this CPU has no {request.param}")
    return request.param
