"""Starts, stops and kills a real `percwalk serve` on a port that the kernel picks."""

import contextlib
import re
import resource
import signal
import subprocess
import tempfile
from pathlib import Path

from .client import Client
from .command import BINARY, DEADLINE, environment, percwalk, wait_until

LISTENING = re.compile(r"listening.*?(http://\S+:\d+)")


class Daemon:
    """One data folder and the process that serves it. It may be started again after it ends.

    `flags` go to `percwalk serve`; `rlimits` maps resource.RLIMIT_* to a value; `wrapper` is a
    command to run it under. `client` stays valid across restarts.
    """

    def __init__(self, data, *flags, threads=2, listen="127.0.0.1:0", env=None, rlimits=None,
                 wrapper=()):
        self.data = Path(data)
        self.flags = list(flags)
        self.threads = threads
        self.listen = listen
        self.env = dict(env or {})
        self.rlimits = dict(rlimits or {})
        self.wrapper = wrapper
        self.process = None
        self.url = None
        self.client = Client(lambda: self.url)
        self._log = tempfile.NamedTemporaryFile(prefix="percwalk-", suffix=".log", mode="ab")

    def __enter__(self):
        return self.start()

    def __exit__(self, *_):
        self.close()

    @property
    def log(self):
        """All that the daemon has printed, over all its starts."""
        return Path(self._log.name).read_text(errors="replace")

    @property
    def running(self):
        return self.process is not None and self.process.poll() is None

    def start(self, same_port=False):
        """Returns once the daemon listens. `same_port` keeps the address of the last start."""
        assert not self.running
        listen = self.url.removeprefix("http://") if same_port else self.listen
        command = [*self.wrapper, BINARY, "serve", "--listen", listen, "--data", self.data]
        if self.threads:
            command += ["--threads", self.threads]
        earlier = len(self.log)
        self.process = subprocess.Popen(
            [str(word) for word in command + self.flags], stdin=subprocess.DEVNULL,
            stdout=self._log, stderr=self._log, env=environment(self.env),
            preexec_fn=self._set_rlimits if self.rlimits else None)

        def address():
            alive = self.running
            found = LISTENING.search(self.log, earlier)
            assert found or alive, f"exit status {self.process.returncode}:\n{self.log}"
            return found

        self.url = wait_until(address, "the daemon to listen")[1].replace("0.0.0.0", "127.0.0.1")
        return self

    def stop(self):
        """Sends SIGTERM, and checks that the exit is clean: sanitizers report here."""
        self.process.send_signal(signal.SIGTERM)
        try:
            status = self.process.wait(DEADLINE)
        finally:
            self.kill()
        assert status == 0, f"exit status {status}:\n{self.log}"

    def kill(self):
        """As `kill -9`."""
        self.process.kill()
        self.process.wait()

    def close(self):
        """Stops the daemon for good. One that has died is an error, unless a test saw it end."""
        with self._log:
            if self.process is not None and self.process.returncode is None:
                self.stop()

    @staticmethod
    def close_all(daemons):
        """Closes each daemon, whichever of them fails."""
        with contextlib.ExitStack() as stack:
            for daemon in daemons:
                stack.callback(daemon.close)

    def add_token(self, name, role="user"):
        """Adds a token with `percwalk token add`, and returns a client that carries it."""
        added = percwalk("token", "add", name, "--role", role, "--data", self.data)
        return self.client.with_token(added.stdout.strip())

    def _set_rlimits(self):
        for which, value in self.rlimits.items():
            resource.setrlimit(which, (value, resource.getrlimit(which)[1]))
