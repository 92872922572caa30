"""The list of jobs, signing in, and the frame of the page."""

import pytest
from selenium.webdriver.common.keys import Keys

from harness import ENDLESS, SMALL, percwalk, wait_until

pytestmark = pytest.mark.slow


def names(page):
    return page.script("return [...document.querySelectorAll('td.name a')].map((a) => a.text)")


def test_the_list_is_paged_and_filtered(page, api):
    for number in range(27):
        api.run({**SMALL, "clusters": 10, "name": f"job {number}"})
    page.open()
    wait_until(lambda: names(page) == [f"job {n}" for n in range(26, 1, -1)], "the first page")
    page.click("Older →")
    wait_until(lambda: names(page) == ["job 1", "job 0"], "the second page")
    page.click("← Newer")
    page.says("job 26")

    page.fill(name="job 7")
    page.click("Filter")
    wait_until(lambda: names(page) == ["job 7"], "the one job")
    page.fill(state="failed")
    page.click("Filter")
    page.says("No jobs match")


def test_pause_and_resume_work_by_keyboard_in_a_live_list(page, api):
    job = api.submit(ENDLESS)
    page.open()
    page.find("td.actions button").send_keys(Keys.ENTER)
    page.says("paused", "td.state")
    assert api.job(job)["state"] == "paused"

    api.submit({**SMALL, "name": "newer"})
    page.says("newer")
    focused = page.driver.switch_to.active_element
    assert focused.text == "Resume"
    focused.send_keys(Keys.ENTER)
    wait_until(lambda: api.job(job)["state"] == "running", "the job to resume")


def test_a_job_is_extended_and_deleted(page, api):
    job = api.run(SMALL)
    page.open()
    page.click("Extend")
    page.fill(clusters="few")
    page.click("Extend", "dialog")
    page.says("clusters", "dialog .problem")
    page.fill(clusters="5e2")
    page.click("Extend", "dialog")
    page.says("500 clusters", "td.progress")
    assert api.wait(job)["result"]["n_pc"] == 500

    page.click("Delete")
    page.click("Delete the job", "dialog")
    page.says("No jobs yet")
    api.get(f"/v1/jobs/{job['id']}", expect=404)


def test_signing_in_leads_to_the_shared_address(page, daemon):
    owner, other = daemon.add_token("owner"), daemon.add_token("other")
    job = owner.run({**SMALL, "name": "shared"})
    page.open(f"jobs/{job['id']}")
    page.fill(token="wrong")
    page.click("Sign in", "form")
    page.says("does not know this token")

    page.fill(token=other.token)
    page.click("Sign in", "form")
    page.says("shared", "h1")
    assert page.text(".heading .buttons") == "Run again…"

    page.click("Sign out")
    page.fill(token=owner.token)
    page.click("Sign in", "form")
    page.says("Delete", ".heading")
    page.click("New", "nav")
    page.says("Bearer $TOKEN", "#curl")
    assert owner.token not in page.driver.page_source

    percwalk("token", "remove", "owner", "--data", daemon.data)
    page.says("no longer accepts")


def test_the_theme_is_remembered(page):
    def ground():
        page.says("No jobs yet")
        return page.script("return getComputedStyle(document.body).backgroundColor")

    page.open()
    light = ground()
    page.click("Dark")
    dark = ground()
    page.open()
    assert ground() == dark != light


def test_no_view_is_wider_than_a_phone(page, api):
    job = api.run({**SMALL, "name": "x" * 200, "sets": 8})
    study = api.run_study({"spec": SMALL, "vary": {"r": [0.5, 0.2, 0.1]}})
    page.resize(360, 740)
    for place, sign in [("jobs", "Delete"), (f"jobs/{job['id']}", "Record"), ("new", "curl"),
                        (f"studies/{study['id']}", "Power-law fit"), ("images", "No images")]:
        page.open(place)
        page.says(sign)
        assert page.script("return document.documentElement.scrollWidth") <= 360, place
