"""Fixtures for tests against a real Slurm, which they start on loopback and stop again."""

import json
from pathlib import Path

import pytest

from cluster import private_cluster
from harness import BINARY, Daemon, wait_until


@pytest.fixture(scope="session")
def running_cluster():
    with private_cluster() as cluster:
        yield cluster


@pytest.fixture
def cluster(running_cluster):
    yield running_cluster
    running_cluster.clear()


class Site:
    """A shared folder, and daemons that use it and the cluster."""

    def __init__(self, cluster, folder):
        self.cluster = cluster
        self.folder = folder
        self.shared = folder / "shared folder"
        self.daemons = []

    def serve(self, *flags, env=None):
        """Tasks last a second or more with this time limit, and three run at once."""
        self.daemons.append(Daemon(
            self.folder / f"data{len(self.daemons)}", "--slurm", self.shared, "--slurm-time", 1,
            "--slurm-tasks", 3, *flags, env={**self.cluster.env, **(env or {})}))
        return self.daemons[-1].start()

    def catch_task(self, spec):
        """Submits a job to a new daemon, and returns both and a task frozen by trap.py."""
        (self.folder / "armed").touch()
        daemon = self.serve("--slurm-program", Path(__file__).with_name("trap.py"),
                            env={"TRAP": self.folder, "TRAP_PROGRAM": BINARY})
        job = daemon.client.submit({**spec, "executor": "slurm"})
        wait_until((self.folder / "caught").exists, "a task to be caught")
        return daemon, job, json.loads((self.folder / "caught").read_text())

    def script(self, name, body):
        path = self.folder / "bin" / name
        path.parent.mkdir(exist_ok=True)
        path.write_text(f"#!/bin/sh\n{body}\n")
        path.chmod(0o755)
        return path

    def wait_until_clean(self):
        wait_until(lambda: not any(self.shared.iterdir()), "the shared folder to be empty")
        assert not self.cluster.queue()


@pytest.fixture
def site(cluster, tmp_path):
    site = Site(cluster, tmp_path)
    yield site
    for daemon in site.daemons:
        print(daemon.log)
    Daemon.close_all(site.daemons)
