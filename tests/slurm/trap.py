#!/usr/bin/python3
"""Stands in for percwalk on the nodes, so that a test can catch a task in mid-range.

While the file $TRAP/armed exists, the first task of each array runs at a tenth of its speed. So
the daemon's probe finds the nodes slow, and cuts even a small job into several tasks. The first of
those is frozen once it has saved a part, and described in $TRAP/caught. Its job then cannot end
until the test has acted.
"""

import json
import os
import signal
import subprocess
import sys
import time
from pathlib import Path


def main():
    trap = Path(os.environ["TRAP"])
    command = [os.environ["TRAP_PROGRAM"], *sys.argv[1:]]
    tasks = json.loads(Path(f"{sys.argv[2]}.array").read_text())["tasks"]
    index = int(os.environ["SLURM_ARRAY_TASK_ID"])
    if index > 0 or not (trap / "armed").exists():
        os.execv(command[0], command)

    if len(tasks) > 1:
        (trap / "armed").unlink()
    first, end = tasks[index]
    task = subprocess.Popen(command)
    while len(tasks) == 1 or not list(Path().glob(f"{first}-*.part")):
        if task.poll() is not None:
            sys.exit(task.returncode)
        for number, seconds in ((signal.SIGCONT, 0.005), (signal.SIGSTOP, 0.045)):
            task.send_signal(number)
            time.sleep(seconds)
    (trap / "draft").write_text(json.dumps({
        "id": f"{os.environ['SLURM_ARRAY_JOB_ID']}_{index}", "pid": task.pid, "first": first,
        "end": end, "folder": os.getcwd(), "log": f"{sys.argv[2]}-{index}.log"}))
    (trap / "draft").rename(trap / "caught")
    sys.exit(task.wait() != 0)


if __name__ == "__main__":
    main()
