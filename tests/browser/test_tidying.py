"""Renaming, acting on many jobs or studies at once, and seeing who uses what."""

import re

import pytest
from selenium.webdriver.common.keys import Keys

from harness import ENDLESS, SMALL, wait_until

pytestmark = pytest.mark.slow

TINY = {**SMALL, "clusters": 10}
MARKUP = "<b>$r$</b> & 'co'"


def box(page, name):
    return page.find(f'[aria-label="Select {name}"]')


def offered(page):
    """The actions in the bar above the list."""
    return page.text(".tools > :last-child").splitlines()


def stored(api, collection="jobs"):
    return [work["name"] for work in api.get(f"/v1/{collection}", expect=200).json[collection]]


def study(name, spec=TINY):
    return {"name": name, "spec": spec, "vary": {"r": [0.5]}}


def test_a_job_and_a_study_are_renamed(page, api):
    job = api.run({**TINY, "name": "draft"})
    page.open(f"jobs/{job['id']}")
    page.click("Rename")
    assert page.value("name") == "draft"
    page.fill(name="x" * 201)
    page.click("Rename", "dialog")
    page.says("200", "dialog .problem")
    page.fill(name=MARKUP + Keys.ENTER)
    page.says(MARKUP, "h1")
    assert api.job(job)["name"] == MARKUP

    api.run_study(study("first"))
    api.run_study(study("second"))
    page.click("Studies", "nav")
    page.fill(search="IRS")
    page.lists(["first"])
    page.click("Rename")
    page.fill(name="thirst" + Keys.ENTER)
    page.lists(["thirst"])
    assert stored(api, "studies") == ["second", "thirst"]


def test_a_selection_outlasts_polls_and_searches_and_can_be_compared(page, api):
    jobs = [api.run({**TINY, "name": name})["id"] for name in ("one", "two", "three")]
    api.submit({**ENDLESS, "name": "endless"})
    page.open()
    box(page, "one").send_keys(Keys.SPACE)
    api.submit({**TINY, "name": "newer"})
    page.lists(["newer", "endless", "three", "two", "one"])
    assert page.driver.switch_to.active_element == box(page, "one")
    assert page.all(":checked[type=checkbox]") == [box(page, "one")]

    page.fill(search="thr")
    page.lists(["three"])
    box(page, "three").click()
    page.says("2 selected, 1 not shown", ".tools")
    page.click("Compare…", ".tools")
    page.says("Results")
    assert page.driver.current_url.endswith(f"#/compare?jobs={jobs[0]},{jobs[2]}")

    page.click("Jobs", "nav")
    page.click("Clear")
    assert page.all(":checked[type=checkbox]") == []


def test_only_what_can_succeed_is_offered_and_refusals_are_reported(page, daemon):
    ada, other = daemon.add_token("ada"), daemon.add_token("other")
    other.run({**TINY, "name": "theirs"})
    ada.run_study(study("study"))
    done = [ada.run({**TINY, "name": name}) for name in (MARKUP, "revived", "vanished")]
    running = ada.submit({**ENDLESS, "name": "running"})
    page.sign_in(ada)
    box(page, "theirs").click()
    assert offered(page) == ["Compare…"]
    box(page, "this page").click()
    assert offered(page) == ["Compare…", "Cancel 1…", "Delete 3…"]

    page.click("Cancel 1…")
    page.click("Cancel 1 job", "dialog")
    page.says("1 job cancelled", "#notice")
    assert ada.job(running)["state"] == "cancelled"
    page.says("5 selected", ".tools")

    # Both changes are made behind the page's back: one before the dry run, and one after.
    page.fill(search="no such name")
    page.says("5 not shown", ".tools")
    ada.delete(f"/v1/jobs/{done[2]['id']}", expect=204)
    page.click("Delete 3…")
    page.says("Delete 2 jobs?", "dialog")
    assert MARKUP in page.text("dialog") and "1 job cannot be deleted" in page.text("dialog")
    assert len(stored(ada)) == 5
    ada.act(done[1], "extend", {"clusters": 10**9})
    page.click("Delete 2 jobs", "dialog")
    page.says("1 job deleted", "dialog")
    assert re.search(r"revived\n.*cancel it before deleting", page.text("dialog"))
    assert stored(ada)[:2] == ["running", "revived"] and len(stored(ada)) == 4
    page.click("Close", "dialog")
    page.says("3 selected", ".tools")


def test_every_page_of_a_search_is_selected(page, api):
    api.run({**TINY, "name": "keep"})
    for number in range(27):
        api.run({**TINY, "name": f"trial {number}"})
    page.open("jobs?search=trial")
    box(page, "this page").click()
    assert offered(page) == ["Delete 25…"]
    page.click("Select every page")
    page.click("Delete 27…")
    page.click("Delete 27 jobs", "dialog")
    page.says("No jobs match")
    assert stored(api) == ["keep"]


def test_studies_are_cancelled_and_deleted_together(page, api):
    api.run_study(study("ended"))
    api.post("/v1/studies", study("running", ENDLESS), expect=201)
    page.open("studies")
    box(page, "running").click()
    page.click("Cancel 1…")
    page.click("Cancel 1 study", "dialog")
    page.says("cancelled", "td.state")
    box(page, "this page").click()
    assert offered(page) == ["Delete 2…"]
    page.click("Delete 2…")
    page.click("Delete 2 studies", "dialog")
    page.says("No studies yet")
    assert stored(api) == []


def test_all_that_ended_before_a_date_is_deleted(page, daemon):
    def choose(year):
        """New Year's Day is typed alike in both orders of day and month."""
        page.click("Delete old…")
        page.find("[name=ended_before]").send_keys(f"0101{year}")

    ada, other = daemon.add_token("ada"), daemon.add_token("other")
    other.run({**TINY, "name": "theirs"})
    for name in ("old", "older"):
        ada.run({**TINY, "name": name})
    ada.submit({**ENDLESS, "name": "running"})
    page.sign_in(ada)
    choose(2001)
    page.says("0 jobs ended before", "dialog")
    assert not page.find("dialog .grave").is_enabled()
    page.click("Go back")
    choose(2999)
    page.click("Delete 2 jobs", "dialog")
    page.lists(["running", "theirs"])

    page.sign_in(daemon.add_token("root", "admin"))
    choose(2999)
    page.says("1 job ended before", "dialog")
    page.fill(whose="ada")
    page.says("0 jobs ended before", "dialog")


def test_a_viewer_may_compare_and_download_but_change_nothing(page, daemon):
    daemon.add_token("ada").run_study(study("study"))
    page.sign_in(daemon.add_token("wall", "viewer"), "studies")
    page.lists(["study"])
    assert offered(page) == ["Download as CSV"]
    assert page.all("[type=checkbox], td.actions button") == []
    page.click("Jobs", "nav")
    box(page, "this page").click()
    assert offered(page) == ["Compare…"]
    assert "Usage" not in page.text("nav")


def test_an_admin_sees_cpu_time_and_disk_by_owner(page, daemon):
    ada, bob = daemon.add_token("ada"), daemon.add_token("bob")
    root = daemon.add_token("root", "admin")
    ada.run({**TINY, "name": "small"})
    bob.run(TINY)
    job = bob.submit(ENDLESS)
    wait_until(lambda: bob.job(job)["cpu_seconds"] >= 1, "a second of CPU time")
    bob.act(job, "cancel")
    usage = {row["owner"]: row for row in root.get("/v1/usage", expect=200).json}

    page.sign_in(root)
    page.click("Usage", "nav")
    page.says("By owner")
    head, *rows = page.table("By owner")
    assert head[:4] == ["Owner", "Jobs", "CPU time", "Disk"]
    assert [row[:2] for row in rows] == [["bob", "2"], ["ada", "1"]]
    assert rows[0][2] == f"{usage['bob']['cpu_seconds']:.0f}\xa0s"
    for owner, _, _, disk, *_ in rows:
        amount, unit = disk.split()
        assert float(amount) * {"B": 1, "kB": 1e3, "MB": 1e6}[unit] == pytest.approx(
            usage[owner]["disk_bytes"], rel=0.05)
    saved = page.download("Download as CSV", "main").read_bytes()
    assert saved == root.get("/v1/usage", format="csv").body
    page.click("ada")
    page.lists(["small"])
