"""What a job costs: the form's estimate, the time left, and the server's limit."""

import re

import pytest
from selenium.webdriver.common.keys import Keys

from harness import ENDLESS, wait_until

pytestmark = pytest.mark.slow

HUGE = {"walk_time": "1e10", "clusters": "1e6", "sets": 1}
LONG = r"\d\s(h|days|years)"
KNOWN = {"cpu_seconds": 120, "cpu_seconds_low": 40, "cpu_seconds_high": 7200, "note": None,
         "memory_bytes": 2.5e9, "advice": None, "exceeds_limit": False}

# Holds each request for an estimate in `asked`, until the test answers it.
HOLD_ESTIMATES = """
const real = fetch;
window.asked = [];
window.fetch = (address, options) => address.endsWith("/estimates")
  ? new Promise((answer) => asked.push({body: JSON.parse(options.body), answer}))
  : real(address, options);
"""


def estimate(page):
    """Once it is that of what the form says now."""
    page.find("#cost:not([aria-busy])")
    return page.text("#cost")


def restart(daemon, *flags):
    daemon.stop()
    daemon.flags += flags
    daemon.start(same_port=True)


def test_the_estimate_follows_the_form_and_a_started_job_tells_its_time_left(page):
    page.open("new")
    page.fill(walk_time=100, clusters=100)
    assert re.search(r"\d\ss\nMemory\n[\d.]+\s[kM]B", estimate(page))
    page.fill(r=2)
    assert estimate(page).startswith("No estimate yet: r ")
    page.fill(r=0, **HUGE)
    assert re.search(LONG, estimate(page)) and "Advice. Solving" in estimate(page)

    page.click("Start the job")
    page.says(" left", ".meter")
    assert re.match(f"0 of .*{LONG} left", page.text(".meter"), re.DOTALL)


def test_studies_and_images_are_estimated(page, layers):
    page.open("new?preset=fig1")
    page.fill(**HUGE)
    assert re.search(LONG, estimate(page)) and "costs most" in estimate(page)

    page.open(f"new?medium={layers}")
    assert "each value needs a conductivity" in estimate(page)
    for field in page.all("[name=sigma]"):
        field.send_keys("1")
    assert "Memory" in estimate(page)


def test_only_the_latest_reply_is_shown_and_a_busy_server_is_asked_again(page):
    def held(clusters):
        source = "return asked.findLastIndex(({body}) => body.clusters === arguments[0]) + 1"
        return wait_until(lambda: page.script(source, clusters), "a request") - 1

    def answer(request, reply, status=200):
        page.script("""const [request, reply, status] = arguments;
            asked[request].body = {};
            asked[request].answer(Response.json(reply, {status}));""", request, reply, status)

    page.open("new")
    estimate(page)
    page.script(HOLD_ESTIMATES)
    page.fill(clusters=1)
    first = held(1)
    page.fill(clusters=2)
    answer(held(2), {"detail": "too many"}, 429)
    again = held(2)
    assert "too many" not in page.text()
    answer(again, KNOWN)
    assert estimate(page) == "CPU time, on one core\nabout 2\xa0min\nMemory\n2.5\xa0GB"
    answer(first, {**KNOWN, "advice": "Stale."})
    page.fill(clusters=3)
    third = held(3)
    assert "Stale" not in page.text()

    answer(third, {**KNOWN, "note": "Scaled up."})
    assert "40\xa0s to 2\xa0h" in estimate(page) and "Scaled up." in estimate(page)
    page.fill(clusters=4)
    answer(held(4), {**KNOWN, "cpu_seconds_high": None, "note": "A bound."})
    assert "at least 40\xa0s" in estimate(page)


def test_a_viewer_is_not_troubled_with_estimates(page, daemon):
    page.sign_in(daemon.add_token("wall", "viewer"), "new")
    page.says("You may look, but not submit")
    assert page.all("#cost, .composer .primary") == []


def test_the_servers_limit_is_plain_before_and_after(page, daemon, api):
    job = api.submit(ENDLESS)
    wait_until(lambda: api.job(job)["result"], "an estimate")
    restart(daemon, "--max-cpu-hours", 1e-4)
    api.wait(job, "failed")
    page.open()
    page.says("the job was stopped at this server's limit", "td.result")
    assert "=" in page.text("td.result")
    page.open(f"jobs/{job['id']}")
    page.says("limit of 0.0001 CPU hours", ".callout.bad")
    assert page.all(".readouts") and "Extend" not in page.text(".heading")

    page.click("Run again…")
    assert "This server would refuse to run it" in estimate(page)
    assert not page.find(".composer .primary").is_enabled()
    page.fill(walk_time=10, clusters=10)
    assert "refuse" not in estimate(page)
    page.find("[name=clusters]").send_keys(Keys.ENTER)
    page.says("succeeded", ".status")
