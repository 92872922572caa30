"""Runs the executable named by PERCWALK_BIN, and waits on conditions."""

import functools
import json
import os
import re
import subprocess
import time
from pathlib import Path

ROOT = Path(__file__).resolve().parents[3]
BINARY = Path(os.environ.get("PERCWALK_BIN", ROOT / "build" / "percwalk")).resolve()

# A sanitizer maps terabytes of shadow memory, so such a build cannot run under RLIMIT_AS.
SANITIZED = BINARY.is_file() and bool(re.search(rb"__[at]san_init", BINARY.read_bytes()))

# Seconds after which a wait counts as a hang: far above real times, even on a loaded machine.
DEADLINE = 120

# The values of --cpu. A CPU that has one has all those before it.
CPU_PATHS = ("portable", "avx2", "avx512")


def environment(extra=None):
    """This process's environment without the PERCWALK_ settings, which would act as flags."""
    kept = {key: value for key, value in os.environ.items() if not key.startswith("PERCWALK_")}
    return {**kept, **{key: str(value) for key, value in (extra or {}).items()}}


def percwalk(*arguments, stdin="", env=None, expect=0, timeout=DEADLINE, **options):
    """Runs a command to its end and checks its exit status, unless `expect` is None.

    `stdin` is text or bytes. Returns the CompletedProcess, with stdout and stderr as text.
    """
    done = subprocess.run([str(BINARY), *map(str, arguments)], capture_output=True,
                          input=stdin.encode() if isinstance(stdin, str) else stdin,
                          env=environment(env), timeout=timeout, check=False, **options)
    done.stdout = done.stdout.decode(errors="replace")
    done.stderr = done.stderr.decode(errors="replace")
    assert expect in (None, done.returncode), f"exit status {done.returncode}: {done.stderr}"
    return done


def run(spec, *flags, **options):
    """The document that `percwalk run` prints for a spec: a dict, or text or bytes as typed."""
    text = spec if isinstance(spec, (str, bytes)) else json.dumps(spec)
    return json.loads(percwalk("run", "-", *flags, stdin=text, **options).stdout)


@functools.cache
def cpu_paths():
    """The paths that the executable finds on its CPU, which may be an emulated one."""
    best = re.search(r"(\w+) kernels", percwalk("--version").stdout)[1]
    return CPU_PATHS[:CPU_PATHS.index(best) + 1]


def wait_until(condition, what="the condition", timeout=DEADLINE):
    """Calls `condition` until it returns something true, and returns that."""
    end = time.monotonic() + timeout
    pause = 0.002
    while not (value := condition()):
        assert time.monotonic() < end, f"waited {timeout} s in vain for {what}"
        time.sleep(pause)
        pause = min(2 * pause, 0.1)
    return value
