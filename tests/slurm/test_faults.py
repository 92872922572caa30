"""Whatever befalls a task, the daemon or the controller, the result stays the same."""

import json
import os
import re
import shutil
import signal
from pathlib import Path

import pytest

from harness import BINARY, SMALL, percwalk, run, wait_until

pytestmark = pytest.mark.slow

SPEC = {"dimension": 2, "walk_time": 1e5, "clusters": 12000, "sets": 2, "seed": 5}
ON_SLURM = {**SMALL, "executor": "slurm"}


@pytest.fixture(scope="module")
def expected(tmp_path_factory):
    series = tmp_path_factory.mktemp("local") / "series.json"
    return run(SPEC, "--series", series)["result"], json.loads(series.read_text())


def assert_ends_as_expected(site, daemon, job, expected):
    assert (daemon.client.wait(job)["result"], daemon.client.series(job)) == expected
    site.wait_until_clean()


def saved_end(task):
    """Where the parts of a frozen task end."""
    parts = [[int(unit) for unit in path.stem.split("-")]
             for path in Path(task["folder"]).glob("*.part")]
    end = max(end for first, end in parts if task["first"] <= first < task["end"])
    assert end < task["end"]
    return end


def test_a_killed_task_costs_only_its_unsaved_work(site, expected):
    daemon, job, task = site.catch_task(SPEC)
    saved = saved_end(task)
    wait_until(lambda: daemon.client.job(job)["progress"]["done"] == saved, "its part to count")
    os.kill(task["pid"], signal.SIGKILL)
    assert_ends_as_expected(site, daemon, job, expected)
    assert f"attempt 1 of 4 failed: Slurm task {task['id']}: FAILED" in daemon.log


def test_a_requeued_task_carries_on_from_its_own_files(site, cluster, expected):
    daemon, job, task = site.catch_task(SPEC)
    saved = saved_end(task)
    os.link(Path(task["folder"], task["log"]), site.folder / "log")  # to outlast the clean-up
    cluster.command("scontrol", "requeue", task["id"])
    wait_until(lambda: task["id"] in cluster.queue(states="pending"), "the task to be requeued")
    # Slurm would wait two minutes. But a start within the second of the requeue is refused.
    cluster.command("scontrol", "update", f"JobId={task['id']}", "StartTime=now+3")

    assert_ends_as_expected(site, daemon, job, expected)
    first, again = map(int, re.findall(r"computing units (\d+)", (site.folder / "log").read_text()))
    assert first == task["first"] and again >= saved
    assert "failed" not in daemon.log


def test_a_restarted_daemon_finds_its_arrays(site, cluster, expected):
    daemon, job, task = site.catch_task(SPEC)
    rows = wait_until(lambda: daemon.client.series(job), "rows")
    daemon.kill()
    daemon.start()
    wait_until(lambda: "earlier tasks" in daemon.log, "the arrays to be found")
    daemon.stop()
    assert task["id"] in cluster.queue(states="running")
    daemon.start()

    os.kill(task["pid"], signal.SIGCONT)
    assert_ends_as_expected(site, daemon, job, expected)
    assert daemon.client.series(job)[:len(rows)] == rows
    assert task["id"] in cluster.queue(states="completed")


def test_a_task_that_runs_twice_is_counted_once(site, expected):
    daemon, job, task = site.catch_task(SPEC)
    percwalk("task", task["log"].split("-")[0], "--threads", 1, cwd=task["folder"],
             env={"SLURM_ARRAY_TASK_ID": 0},
             preexec_fn=lambda: os.kill(task["pid"], signal.SIGCONT), expect=None)
    assert_ends_as_expected(site, daemon, job, expected)


def test_truncated_and_foreign_files_are_refused(site, expected):
    daemon, job, task = site.catch_task(SPEC)
    foreign = percwalk("run", "-", "--shard", "10000/10000",
                       stdin=json.dumps({**SPEC, "seed": 6})).stdout
    start = saved_end(task)
    for end, text in ((start + 10, foreign), (start + 20, foreign[:len(foreign) // 2])):
        (site.folder / "draft").write_text(text)
        (site.folder / "draft").rename(Path(task["folder"], f"{start}-{end}.part"))
    wait_until(lambda: "is foreign" in daemon.log and "is truncated" in daemon.log, "refusals")
    os.kill(task["pid"], signal.SIGCONT)
    assert_ends_as_expected(site, daemon, job, expected)


def test_extending_a_running_job_keeps_its_tasks(site, cluster):
    daemon, job, task = site.catch_task(SPEC)
    daemon.client.act(job, "extend", {"clusters": 13000})
    wait_until(lambda: "earlier tasks" in daemon.log, "the arrays to be found")
    os.kill(task["pid"], signal.SIGCONT)
    assert daemon.client.wait(job)["result"] == run({**SPEC, "clusters": 13000})["result"]
    site.wait_until_clean()
    assert task["id"] in cluster.queue(states="completed")


def test_a_job_waits_for_an_absent_controller(site, cluster):
    daemon = site.serve()
    cluster.stop_controller()
    try:
        job = daemon.client.submit(ON_SLURM)
        wait_until(lambda: "waiting for the controller" in daemon.log, "squeue to give up")
        wait_until(lambda: daemon.client.job(job)["progress"]["waiting_for"], "the job to say so")
        local = daemon.client.run(SMALL)
    finally:
        cluster.start_controller()
    assert daemon.client.wait(job)["result"] == local["result"]


def test_an_sbatch_that_fails_having_submitted_is_not_repeated(site):
    sbatch = site.script("sbatch", f'{shutil.which("sbatch")} "$@"\n'
                                   'echo "Socket timed out on send/recv operation" >&2; exit 1')
    daemon = site.serve(env={"PATH": f"{sbatch.parent}:{os.environ['PATH']}"})
    assert daemon.client.run(ON_SLURM)["result"] == run(SMALL)["result"]
    assert daemon.log.count("Socket timed out") == 1


def test_repeated_failure_fails_the_job_with_the_reason_and_the_log(site):
    program = site.script("broken", "seq 1000; echo 'libuv.so.1: no such file' >&2; exit 127")
    error = site.serve("--slurm-program", program).client.run(ON_SLURM, state="failed")["error"]
    assert "FAILED, reason NonZeroExitCode, exit status 127" in error
    assert error.endswith("libuv.so.1: no such file")
    site.wait_until_clean()


def test_tasks_that_leave_only_truncated_files_fail_the_job(site):
    program = site.script("truncating", f"""mkdir .own; cp spec.json ./*.array .own; cd .own
        {BINARY} "$@"; truncate --size=100 ./*.part; mv ./*.part ..; cd ..; rm -r .own""")
    error = site.serve("--slurm-program", program).client.run(ON_SLURM, state="failed")["error"]
    assert "truncated" in error


def test_a_start_sweeps_away_only_its_own_leftovers(site, cluster):
    daemon, other = (site.serve("--slurm-flag=--hold") for _ in range(2))
    job, kept = daemon.client.submit(ON_SLURM), other.client.submit(ON_SLURM)
    wait_until(lambda: len(cluster.queue()) == 2, "a task of each daemon")

    # The job ends while its daemon cannot reach Slurm, and then the daemon is killed.
    daemon.stop()
    path, daemon.env["PATH"] = os.environ["PATH"], "/nonexistent"
    daemon.start().client.act(job, "cancel")
    daemon.kill()
    daemon.env["PATH"] = path
    daemon.start()

    wait_until(lambda: len(list(site.shared.iterdir())) == 1, "the sweep")
    assert [kept["id"] in name for name in cluster.queue("%j")] == [True]
