"""--max-cpu-hours counts the CPU time of a job's tasks, and ends them."""

import pytest

from harness import ENDLESS, wait_until

pytestmark = pytest.mark.slow


def test_a_job_that_reaches_the_limit_is_stopped_and_keeps_its_result(site):
    daemon = site.serve()
    api, spec = daemon.client, {**ENDLESS, "executor": "slurm"}
    job = api.submit(spec)
    before = wait_until(lambda: (now := api.job(job))["progress"]["eta_seconds"] and now,
                        "a time left")
    daemon.stop()
    limit = before["cpu_seconds"] + 1
    daemon.flags += ["--max-cpu-hours", limit / 3600]
    daemon.start()

    api.post("/v1/jobs", spec, expect=422)
    stopped = api.wait(job, "failed")
    assert "--max-cpu-hours" in stopped["error"] and stopped["cpu_seconds"] >= limit - 0.001
    assert stopped["result"]["walks"] >= before["result"]["walks"]
    site.wait_until_clean()
