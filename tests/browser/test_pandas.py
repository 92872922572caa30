"""The pandas example in docs/dashboard.md, run as it is printed."""

import os
import re
import subprocess
import sys

from harness import ROOT, SMALL


def test_the_example_reads_a_jobs_series(daemon, tmp_path):
    client = daemon.add_token("reader")
    job = client.run({**SMALL, "sets": 3})
    [example] = re.findall(r"```python\n(.*?)```", (ROOT / "docs/dashboard.md").read_text(), re.S)
    settings = {"URL": daemon.url, "JOB": job["id"], "TOKEN": client.token}
    printed = subprocess.run([sys.executable, "-c", example], env={**os.environ, **settings},
                             cwd=tmp_path, check=True, capture_output=True, text=True).stdout

    last = {row["set"]: row for row in client.series(job)}
    header, *lines = printed.splitlines()
    assert header == "set,n_pc,mean_r2,mean_r2_error"
    assert [[float(cell) for cell in line.split(",")] for line in lines] == [
        [last[number][key] for key in header.split(",")] for number in (1, 2, 3)]
