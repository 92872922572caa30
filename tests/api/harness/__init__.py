"""What black-box tests need: the real daemon, a client that checks each reply, the commands."""

from .client import ENDED, Client, Reply
from .command import (BINARY, CPU_PATHS, DEADLINE, ROOT, SANITIZED, cpu_paths, percwalk, run,
                      wait_until)
from .daemon import Daemon

# A job that ends at once, and one that outlasts any test but shows its first rows at once.
SMALL = {"dimension": 2, "walk_time": 100, "clusters": 200, "seed": 1}
ENDLESS = {"dimension": 2, "walk_time": 10000, "clusters": 10**9, "seed": 1}

__all__ = ["BINARY", "CPU_PATHS", "DEADLINE", "ENDED", "ENDLESS", "ROOT", "SANITIZED", "SMALL",
           "Client", "Daemon", "Reply", "cpu_paths", "percwalk", "run", "wait_until"]
