"""Every kind of job gives on Slurm, to the last bit, what it gives locally."""

import json
import os

import numpy
import pytest

from harness import BINARY, ENDLESS, ROOT, SMALL, percwalk, run, wait_until

pytestmark = pytest.mark.slow


def assert_same_as_local(site, job, *flags):
    client = site.daemons[0].client
    series, times = site.folder / "series.json", site.folder / "times.json"
    assert job["result"] == run(job["spec"], "--series", series, "--times", times, *flags)["result"]
    assert client.series(job) == json.loads(series.read_text())
    assert client.times(job) == json.loads(times.read_text())


def run_on_slurm(daemon, spec):
    submitted = daemon.log.count("slurm: submitted")
    job = daemon.client.run({**spec, "executor": "slurm"})
    assert daemon.log.count("slurm: submitted") > submitted
    return job


def test_a_job_of_several_arrays(site):
    daemon = site.serve("--slurm-cpus", 2)
    job = run_on_slurm(daemon, {"dimension": 3, "walk_time": 1e5, "clusters": 5000, "sets": 3,
                                "seed": 8})
    assert daemon.log.count("slurm: submitted") >= 2
    assert job["cpu_seconds"] > 0 and job["started_at"]
    assert_same_as_local(site, job)
    site.wait_until_clean()


def test_target_error_and_auto(site):
    daemon = site.serve()
    job = run_on_slurm(daemon, {"dimension": 2, "r": 0.1, "walk_time": "auto",
                                "target_error": 0.004, "seed": 2})
    assert job["result"]["conductivity_error"] <= 0.004 * job["result"]["conductivity"]
    assert_same_as_local(site, job)
    site.wait_until_clean()


def test_an_image_job(site):
    daemon = site.serve()
    image = site.folder / "image.npy"
    numpy.save(image, numpy.random.default_rng(1).integers(0, 3, (12, 10, 8), dtype="u1"))
    medium = daemon.client.post("/v1/media", image.read_bytes(), expect=201).json["id"]
    job = run_on_slurm(daemon, {"medium": medium, "phases": {"0": 1, "1": 0.2, "2": 0}, "seed": 3})
    assert job["result"]["axes"][0]["conductivity"] > 0
    assert_same_as_local(site, job, "--image", image)
    site.wait_until_clean()


def test_a_solved_lattice(site):
    daemon = site.serve()
    job = run_on_slurm(daemon, {"method": "solve", "dimension": 2, "size": [8, 16, 32],
                                "target_error": 0.01, "seed": 4})
    sizes = site.folder / "sizes.json"
    assert_same_as_local(site, job, "--sizes", sizes)
    rows = daemon.client.get(f"/v1/jobs/{job['id']}/sizes", expect=200).json
    assert len(rows) == 3 and rows == json.loads(sizes.read_text())
    site.wait_until_clean()


def test_extending_an_ended_job(site):
    daemon = site.serve()
    job = run_on_slurm(daemon, SMALL)
    daemon.client.act(job, "extend", {"clusters": 5000})
    assert daemon.client.wait(job)["result"] == run({**SMALL, "clusters": 5000})["result"]
    site.wait_until_clean()


def test_a_study_with_more_jobs_than_tasks_in_flight(site):
    client = site.serve().client
    vary = {"r": [0.5, 0.2, 0.1, 0.05, 0.02]}
    remote, local = (client.run_study({"spec": {**SMALL, "executor": executor}, "vary": vary})
                     for executor in ("slurm", "local"))
    assert remote["fit"] == local["fit"]
    assert [client.job(job)["result"] for job in remote["jobs"]] == [
        client.job(job)["result"] for job in local["jobs"]]
    site.wait_until_clean()


def test_the_operators_settings_reach_slurm_and_the_users_text_does_not(site, cluster):
    daemon = site.serve("--slurm-partition", "brief", "--slurm-account", "lab", "--slurm-cpus", 2,
                        "--slurm-time", 4, "--slurm-flag=--comment=two words",
                        "--slurm-flag=--hold")
    daemon.client.submit({**SMALL, "executor": "slurm", "name": "$(zebra) 'zebra'\"; zebra"})
    task, = wait_until(lambda: cluster.queue("%i|%P|%a|%C|%l|%k"), "a task")
    task_id, *settings = task.split("|")
    assert settings == ["brief", "lab", "2", "4:00", "two words"]
    assert "zebra" not in cluster.command("scontrol", "show", "job", task_id)
    assert cluster.command("scontrol", "write", "batch_script", task_id.split("_")[0],
                           "-") == '#!/bin/sh\nexec "$@"\n'


def test_the_series_is_live_and_pause_and_cancel_reach_slurm(site, cluster):
    client = site.serve("--slurm-tasks", 2).client
    job = client.submit({**ENDLESS, "executor": "slurm"})
    wait_until(lambda: len(cluster.queue(states="running")) == 2, "two tasks to run")
    rows = client.series(job)
    assert rows and client.job(job)["state"] == "running"
    assert len(cluster.queue()) == 2

    client.act(job, "pause")
    wait_until(lambda: not cluster.queue(), "the pause to end the tasks")
    done = client.job(job)["progress"]["done"]
    client.act(job, "resume")
    wait_until(lambda: client.job(job)["progress"]["done"] > done and cluster.queue(), "progress")

    assert client.act(job, "cancel")["result"]["n_pc"] > done
    site.wait_until_clean()
    assert client.series(job)[:len(rows)] == rows


def test_cancelling_a_paused_job_cleans_up(site, cluster):
    client = site.serve("--slurm-flag=--hold").client
    job = client.submit({**SMALL, "executor": "slurm"})
    wait_until(cluster.queue, "a task")
    client.act(job, "pause")
    wait_until(lambda: not cluster.queue(), "the pause to end the task")
    client.act(job, "cancel")
    site.wait_until_clean()


def test_the_sbatch_example(cluster, tmp_path):
    spec = {**SMALL, "clusters": 3000}
    (tmp_path / "spec.json").write_text(json.dumps(spec))
    cluster.command("env", f"PATH={BINARY.parent}:{os.environ['PATH']}", "sbatch", "--array=1-3",
                    "--wait", ROOT / "deploy" / "shards.sbatch", "spec.json", 3, cwd=tmp_path)
    assert set(cluster.queue("%j %m", states="completed")) >= {"percwalk 1G"}
    merged = json.loads(percwalk("merge", *(tmp_path / "parts").glob("*.part")).stdout)
    assert merged["result"] == run(spec)["result"]
