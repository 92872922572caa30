"""Slurm as sites configure it: limits, quotas, memory, and the reasons that tasks wait for."""

import json
import os
import shutil

import pytest

from cluster import MAX_ARRAY_SIZE, NODE_MEBIBYTES
from harness import BINARY, ENDLESS, SMALL, run, wait_until

pytestmark = pytest.mark.slow

ON_SLURM = {**SMALL, "executor": "slurm"}

# Quotas need an accounting database, which this cluster lacks. So a script applies one, and says
# what sbatch 24.11.5 was recorded to say under a QOS with MaxSubmitJobsPerUser=2.
OVER_QUOTA = """\
sbatch: error: QOSMaxSubmitJobPerUserLimit
sbatch: error: Batch job submission failed: Job violates accounting/QOS policy \
(job submit limit, user's size and/or time limits)"""


def under_quota(site, most):
    """The environment of a daemon whose user may have only so many tasks in the queue."""
    sbatch = site.script("sbatch", f"""
        last=$(echo "$@" | sed 's/.*--array=0-\\([0-9]*\\).*/\\1/')
        [ $(($(squeue -hr | wc -l) + last)) -lt {most} ] && exec {shutil.which("sbatch")} "$@"
        echo "{OVER_QUOTA}" >&2; exit 1""")
    return {"PATH": f"{sbatch.parent}:{os.environ['PATH']}"}


def program(site, first, later):
    """The flag for a program that does one thing in the first task, and another from then on."""
    return "--slurm-program", site.script(
        "program", f"if mkdir '{site.folder}/ran' 2>/dev/null; then {first}; else {later}; fi")


PERCWALK = f'exec {BINARY} "$@"'
IDLE = "exec sleep 300"


def wait_for_reason(client, job, reason):
    wait_until(lambda: client.job(job)["progress"]["waiting_for"] == reason, f"reason {reason}")


def test_arrays_fit_the_sites_limit(site, cluster):
    tasks = 2 * MAX_ARRAY_SIZE + 3
    daemon = site.serve("--slurm-tasks", tasks, *program(site, PERCWALK, IDLE))
    daemon.client.submit({**ENDLESS, "executor": "slurm"})
    wait_until(lambda: len(cluster.queue()) == tasks, "all the tasks")
    assert "takes no array" in daemon.log and "failed" not in daemon.log


def test_tasks_fill_a_quota(site, cluster):
    daemon = site.serve("--slurm-tasks", 100, *program(site, PERCWALK, IDLE),
                        env=under_quota(site, 3))
    daemon.client.submit({**ENDLESS, "executor": "slurm"})
    wait_until(lambda: len(cluster.queue()) == 3, "the quota to fill")
    assert "QOSMaxSubmitJobPerUserLimit" in daemon.log and "attempt" not in daemon.log


def test_a_job_waits_while_the_users_other_work_fills_the_quota(site, cluster):
    cluster.command("sbatch", "--hold", "--wrap=true")
    daemon = site.serve(env=under_quota(site, 1))
    job = daemon.client.submit(ON_SLURM)
    wait_for_reason(daemon.client, job, "QOSMaxSubmitJobPerUserLimit")
    cluster.clear()
    assert daemon.client.wait(job)["result"] == run(SMALL)["result"]


def test_a_quota_of_nothing_fails_the_job(site):
    job = site.serve(env=under_quota(site, 0)).client.run(ON_SLURM, state="failed")
    assert job["error"].endswith(OVER_QUOTA)


def test_the_job_shows_what_it_waits_for(site, cluster):
    client = site.serve("--slurm-flag=--hold", "--slurm-tasks", 1).client
    job = client.submit(ON_SLURM)
    wait_for_reason(client, job, "JobHeldUser")
    assert client.get("/v1/jobs").json["jobs"][0]["progress"]["waiting_for"] == "JobHeldUser"
    second = client.submit(ON_SLURM)
    wait_for_reason(client, second, "other jobs' tasks to end")
    assert client.act(second, "pause")["progress"]["waiting_for"] is None

    task, = cluster.queue()
    cluster.command("scontrol", "update", f"JobId={task}", "StartTime=now+1hour")
    cluster.command("scontrol", "release", task)
    wait_for_reason(client, job, "BeginTime")
    assert client.get("/v1/jobs").json["jobs"][1]["progress"]["waiting_for"] == "BeginTime"
    cluster.command("scontrol", "update", f"JobId={task}", "StartTime=now")
    assert client.wait(job)["progress"]["waiting_for"] is None


@pytest.mark.parametrize("flags, reason", [
    (("--slurm-partition", "nonesuch"), "nvalid partition"),
    (("--slurm-partition", "brief", "--slurm-time", 6), "PartitionTimeLimit"),
    (("--slurm-partition", "wide"), "PartitionNodeLimit"),
    ((f"--slurm-flag=--mem={2 * NODE_MEBIBYTES}M",), "Memory specification"),
])
def test_settings_that_slurm_will_not_run_fail_the_job(site, flags, reason):
    daemon = site.serve(*flags)
    assert reason in daemon.client.run(ON_SLURM, state="failed")["error"]
    assert "attempt" not in daemon.log
    site.wait_until_clean()


def test_a_task_that_is_requeued_and_held_is_replaced(site):
    daemon = site.serve(*program(site, f'scontrol requeuehold "$SLURM_JOB_ID"; {IDLE}', PERCWALK))
    assert daemon.client.run(ON_SLURM)["result"] == run(SMALL)["result"]
    assert "attempt 1 of 4 failed" in daemon.log
    site.wait_until_clean()


def memory_asked(site, spec, *flags):
    """Mebibytes, by Slurm's own account of a held task."""
    client = site.serve("--slurm-flag=--hold", *flags).client
    job = client.submit({**spec, "executor": "slurm"})
    asked, = wait_until(lambda: site.cluster.queue("%m"), "a task")
    client.act(job, "cancel")
    site.wait_until_clean()
    return int(asked.removesuffix("M"))


def test_tasks_ask_for_the_memory_that_the_job_needs(site):
    small = memory_asked(site, SMALL)
    assert 256 < small < 1024
    assert small < memory_asked(site, SMALL, "--slurm-cpus", 2) < 2 * small
    assert memory_asked(site, {**SMALL, "walk_time": 1e8}) > 2 * small
    assert memory_asked(site, SMALL, "--slurm-flag=--mem-per-cpu=77M") == 77


def test_more_memory_than_a_node_has_on_record_is_not_insisted_on(site, cluster):
    daemon = site.serve("--slurm-cpus", 4, *program(site, IDLE, IDLE))
    daemon.client.submit({**ON_SLURM, "walk_time": 1e10})
    wait_until(lambda: cluster.queue(states="running"), "a task to run")
    assert "asking for no memory" in daemon.log


def test_a_task_that_runs_out_of_memory_is_followed_by_one_with_more(site):
    note = f"echo \"$SLURM_MEM_PER_NODE\" >> '{site.folder}/asked'; {PERCWALK}"
    daemon = site.serve(*program(site, f"{note} --memory=1K", note))
    assert daemon.client.run(ON_SLURM)["result"] == run(SMALL)["result"]
    first, second = map(int, (site.folder / "asked").read_text().split())
    assert second == 4 * first


def test_of_the_shells_sbatch_variables_only_where_and_who_pays_count(site, cluster):
    client = site.serve("--slurm-flag=--hold", env={
        "SBATCH_ERROR": "/nonexistent/log", "SBATCH_EXPORT": "NONE", "SBATCH_WAIT": 1,
        "SBATCH_EXCLUSIVE": "exclusive", "SBATCH_MEM_PER_CPU": "1M",
        "SBATCH_PARTITION": "brief", "SBATCH_ACCOUNT": "lab"}).client
    job = client.submit(ON_SLURM)
    wait_for_reason(client, job, "JobHeldUser")
    task, = cluster.queue()
    shown = cluster.command("scontrol", "show", "job", task)
    assert "Partition=brief" in shown and "Account=lab" in shown and "OverSubscribe=OK" in shown
    assert "nonexistent" not in shown
    cluster.command("scontrol", "release", task)
    client.wait(job)


def test_a_task_of_release_1_is_taken_up(site, cluster):
    """The files and the command line are laid out as release 1 wrote them."""
    daemon = site.serve("--slurm-flag=--hold")
    job = daemon.client.submit(ON_SLURM)
    wait_until(cluster.queue, "a task")
    daemon.stop()
    cluster.clear()
    folder, = site.shared.iterdir()
    for path in folder.iterdir():
        path.unlink()
    (folder / "spec.json").write_text(json.dumps({
        "percolation": "site", "lattice": "hypercubic", "level": None, "p": "critical", "r": 0,
        "ensemble": "percolating", "start": "uniform", "bias_limit": None, "target_error": None,
        "sets": 1, "name": None, "priority": 0, **ON_SLURM}))
    (folder / "task.sh").write_text('#!/bin/sh\nexec "$@"\n')
    (folder / "abcdefgh.array").write_text('{"walk_time":100,"save_seconds":1.5,"tasks":[[0,200]]}')
    cluster.command("sbatch", "--hold", f"--job-name={folder.name}-abcdefgh", "--array=0-0",
                    f"--chdir={folder}", "--output=abcdefgh-%a.log", folder / "task.sh", BINARY,
                    "task", "abcdefgh", "--threads=1")

    wait_for_reason(daemon.start().client, job, "JobHeldUser")
    cluster.command("scontrol", "release", *cluster.queue())
    assert daemon.client.wait(job)["result"] == run(SMALL)["result"]
    assert daemon.log.count("slurm: submitted") <= 1
