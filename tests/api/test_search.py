"""What a job shows while it seeks its walk time, and when it is told that it cannot end."""

import json
import signal
import subprocess
import time

import pytest
from harness import BINARY

# Its search cannot end in the time of a test.
ENDLESS = {"dimension": 2, "p": 0.5928, "walk_time": "auto", "target_error": 0.01, "seed": 1}


def assert_provisional(job):
    assert job["progress"]["stage"] > 0
    assert job["result"]["provisional"] is True
    assert job["result"]["conductivity"] > 0
    assert [warning["code"] for warning in job["result"]["warnings"]] == ["provisional"]


def test_a_search_shows_its_trial_and_a_time_left(api):
    path = f"/v1/jobs/{api.submit(ENDLESS)['id']}"
    deadline = time.monotonic() + 120
    while not ((job := api.get(path).json)["result"] and job["progress"]["eta_seconds"]):
        assert time.monotonic() < deadline
        time.sleep(0.1)
    assert_provisional(job)
    api.post(f"{path}/cancel")
    job = api.get(path).json
    assert_provisional(job)
    assert api.get(f"{path}/times").json[-1]["walk_time"] == job["result"]["walk_time"]


@pytest.mark.slow
def test_ctrl_c_in_a_search_prints_the_trial():
    with subprocess.Popen([BINARY, "run", "-", "--threads", "1"], text=True, stdin=subprocess.PIPE,
                          stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        process.stdin.write(json.dumps(ENDLESS))
        process.stdin.close()
        next(line for line in process.stderr if "provisional" in line and "left" in line)
        process.send_signal(signal.SIGINT)
        assert_provisional(json.loads(process.stdout.read()))


def test_a_finished_search_is_not_provisional(api):
    job = api.run({"dimension": 3, "r": 0.1, "walk_time": "auto", "target_error": 0.03, "seed": 1})
    assert job["result"]["provisional"] is False
    assert job["spec"]["bias_limit"] == 0.016


def test_a_job_without_survivors_fails_at_once(api):
    spec = {"dimension": 2, "p": 0.56, "walk_time": 1e8, "clusters": 100}
    job = api.wait(api.submit(spec), "failed")
    assert (job["state"], job["cpu_seconds"]) == ("failed", 0)
    assert 'ensemble: "all"' in job["error"]
