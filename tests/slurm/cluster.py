"""A private Slurm cluster of one node, on loopback, with all its state in one folder."""

import contextlib
import getpass
import os
import shutil
import socket
import subprocess
import tempfile
from pathlib import Path

import pytest

from harness import DEADLINE, wait_until

PATH = os.environ["PATH"] + ":/usr/sbin"
PROGRAMS = ("munged", "slurmctld", "slurmd", "sbatch")
MAX_ARRAY_SIZE = 4
NODE_MEBIBYTES = 16000

CONFIGURATION = """\
ClusterName=percwalk
SlurmctldHost=localhost(127.0.0.1)
SlurmctldPort={ports[0]}
SlurmdPort={ports[1]}
CommunicationParameters=NoInAddrAny,NoCtldInAddrAny
SlurmUser={user}
SlurmdUser={user}
AuthInfo=socket={folder}/munge.socket
StateSaveLocation={folder}/state
SlurmdSpoolDir={folder}/spool
SlurmctldPidFile={folder}/slurmctld.pid
SlurmdPidFile={folder}/slurmd.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
MailProg=/bin/true
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU_Memory
MaxArraySize={array_size}
SchedulerParameters=batch_sched_delay=0,sched_interval=1
SlurmdParameters=config_overrides
ReturnToService=2
KillWait=5
NodeName=localhost NodeAddr=127.0.0.1 CPUs=4 RealMemory={memory}
PartitionName=main Nodes=localhost Default=YES
PartitionName=brief Nodes=localhost MaxTime=5
PartitionName=wide Nodes=localhost MinNodes=2
"""


def missing_programs():
    return [name for name in PROGRAMS if not shutil.which(name, path=PATH)]


def free_ports(count):
    with contextlib.ExitStack() as stack:
        servers = [stack.enter_context(socket.create_server(("127.0.0.1", 0)))
                   for _ in range(count)]
        return [server.getsockname()[1] for server in servers]


class Cluster:
    """`env` holds what a client needs to reach it."""

    def __init__(self, folder):
        self.folder = folder
        self.env = {"SLURM_CONF": str(folder / "slurm.conf")}
        self._daemons = {}

    def start(self):
        folder = self.folder
        for name in ("state", "spool"):
            (folder / name).mkdir()
        (folder / "munge.key").touch(mode=0o600)
        (folder / "munge.key").write_bytes(os.urandom(128))
        (folder / "slurm.conf").write_text(
            CONFIGURATION.format(folder=folder, user=getpass.getuser(), ports=free_ports(2),
                                 array_size=MAX_ARRAY_SIZE, memory=NODE_MEBIBYTES))

        self._spawn("munged", "--foreground", "--force", f"--socket={folder}/munge.socket",
                    *(f"--{kind}-file={folder}/munge.{kind}" for kind in ("key", "pid", "seed")))
        wait_until((folder / "munge.socket").exists, "munged to listen")
        self.start_controller()
        self._spawn("slurmd", "-D", "-N", "localhost")
        wait_until(lambda: self.command("sinfo", "-hN", "-pmain", "-o%t").strip() == "idle",
                   f"the node to come up; see the logs in {folder}")

    def stop(self):
        try:
            if "slurmctld" in self._daemons and "slurmd" in self._daemons:
                self.clear()
        finally:
            for name in ("slurmd", "slurmctld", "munged"):
                self._end(name)

    def start_controller(self):
        self._spawn("slurmctld", "-D")
        wait_until(lambda: "UP" in self.command("scontrol", "ping", check=False), "slurmctld")

    def stop_controller(self):
        self._end("slurmctld")

    def command(self, *words, check=True, **options):
        return subprocess.run([str(word) for word in words], env={**os.environ, **self.env},
                              stdout=subprocess.PIPE, text=True, check=check, timeout=DEADLINE,
                              **options).stdout

    def queue(self, fields="%i", states="pending,running,completing"):
        """A line for each task of this cluster."""
        return self.command("squeue", "-hr", f"--states={states}", "-o", fields).splitlines()

    def clear(self):
        if tasks := self.queue():
            self.command("scancel", "--quiet", *tasks, check=False)
        wait_until(lambda: not self.queue(), "the queue to empty")

    def _spawn(self, name, *arguments):
        with open(self.folder / f"{name}.log", "ab") as log:
            self._daemons[name] = subprocess.Popen(
                [shutil.which(name, path=PATH), *arguments], env={**os.environ, **self.env},
                cwd=self.folder, stdin=subprocess.DEVNULL, stdout=log, stderr=log)

    def _end(self, name):
        if daemon := self._daemons.pop(name, None):
            daemon.terminate()
            try:
                daemon.wait(DEADLINE)
            finally:
                daemon.kill()


@contextlib.contextmanager
def private_cluster():
    """A running cluster, for a fixture. Without Slurm, the test is skipped, or fails in CI."""
    if missing := missing_programs():
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"not installed: {missing}")
    # Not under pytest's folder, whose path may be too long for a socket.
    with tempfile.TemporaryDirectory(prefix="percwalk-slurm-") as folder:
        cluster = Cluster(Path(folder))
        try:
            cluster.start()
            yield cluster
        finally:
            cluster.stop()
