"""The list of jobs, signing in, and the frame of the page."""

import csv
import io

import pytest
from selenium.webdriver.common.keys import Keys

from harness import ENDLESS, SMALL, percwalk, wait_until

pytestmark = pytest.mark.slow


def test_the_list_is_paged_and_filtered(page, api):
    for number in range(27):
        api.run({**SMALL, "clusters": 10, "name": f"job {number}"})
    page.open()
    page.lists([f"job {n}" for n in range(26, 1, -1)])
    page.click("Older →")
    page.lists(["job 1", "job 0"])
    page.click("← Newer")
    page.says("job 26")

    page.click("Older →")
    page.says("Page 2")
    page.fill(search="B 7")
    page.lists(["job 7"])
    page.driver.switch_to.active_element.send_keys(Keys.BACKSPACE, "1")
    teens = [f"job {n}" for n in [*range(19, 9, -1), 1]]
    page.lists(teens)
    assert page.driver.current_url.endswith("#/jobs?search=B+1")
    page.driver.refresh()
    page.lists(teens)
    assert page.value("search") == "B 1"
    rows = csv.DictReader(io.StringIO(page.download("Download as CSV", ".tools").read_text()))
    assert [row["name"] for row in rows] == teens

    page.fill(state="failed")
    page.says("No jobs match")
    page.click("Show all jobs")
    page.says("job 26")
    page.open("jobs?name=job+1")
    page.lists(["job 1"])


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
    assert page.text(".heading .buttons") == "Compare…\nRun again…"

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


def test_no_action_is_offered_that_must_fail(page, api, layers):
    def actions():
        page.says("Record")
        return page.text(".heading .buttons").split("\n")

    study = api.run_study({"spec": SMALL, "vary": {"r": [0.5]}})
    page.open(f"jobs/{study['jobs'][0]}")
    assert actions() == ["Compare…", "Extend", "Run again…", "Rename"]

    job = api.submit({"medium": layers, "phases": {"0": 0, "200": 2}, "walk_time": 100,
                      "clusters": 10**9})
    page.open("images")
    page.says("In\xa0use", "td.actions")
    assert "Delete" not in page.text("td.actions")
    wait_until(lambda: api.job(job)["result"], "an estimate")
    api.act(job, "cancel")
    page.click("Jobs", "nav")
    page.says("layers.npy · σ\xa0=\xa00 for 0, σ\xa0=\xa02 for 200", "td.name")

    api.delete(f"/v1/media/{layers}", expect=204)
    page.open(f"jobs/{job['id']}")
    assert actions() == ["Compare…", "Rename", "Delete"]
    page.says("The image has been deleted")
    assert "layers.npy" in page.text(".summary") and "layers.npy" in page.text("#methods")

    page.open("new")
    page.click("More options")
    assert page.offers("priority") and not page.offers("executor")
