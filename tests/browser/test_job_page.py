"""A job from the form to its plots: live, true to the API, and safe from its name."""

from urllib.parse import parse_qs, urlsplit

import pytest

from browser import points, slope
from harness import ENDLESS, SMALL, wait_until

MARKUP = "<img src=x onerror=alert(1)><b>$r$_{2}</b> & 'co'"
AT_THRESHOLD = {"dimension": 2, "walk_time": 1000, "clusters": 2000, "seed": 1}


def test_a_job_is_submitted_watched_and_cancelled(page, api):
    page.open()
    page.click("Start with the paper’s Fig. 2")
    page.fill(name=MARKUP, walk_time="1e4", clusters="1e9", sets=2)
    page.click("Start the job")
    job = page.shown_id("jobs")

    def length():
        return len(page.plotted("convergence").get("Set 2", []))

    first = wait_until(length, "the curve")
    wait_until(lambda: length() > first, "the curve to grow")
    page.click("Cancel")
    page.click("Cancel the job", "dialog")
    page.says("cancelled", ".status")
    assert api.job(job)["state"] == "cancelled"

    curves, series = page.plotted("convergence"), api.series(job)
    for number in (1, 2):
        rows = [row for row in series if row["set"] == number]
        assert curves[f"Set {number}"] == points(rows, "n_pc", "mean_r2")

    fetched = page.requests()
    assert all(address.startswith(page.url) for address in fetched)
    asked = [parse_qs(urlsplit(address).query) for address in fetched if "/series" in address]
    marks = [int(query["after"][0]) for query in asked if "after" in query]
    assert marks and marks == sorted(marks) and marks[0] > 0

    assert page.text("h1") == MARKUP
    page.click("Jobs", "nav")
    page.says(MARKUP, "td.name")
    assert page.all("main :is(img, b)") == []


def test_the_policy_stops_inline_script(page):
    page.open()
    page.script("""const script = document.createElement("script");
                   script.text = "window.breached = true";
                   document.body.append(script);""")
    assert page.script("return window.breached") is None
    [complaint] = page.close()
    assert "Content Security Policy" in complaint


def test_the_papers_figures_show_the_apis_numbers(page, api):
    job = api.run(AT_THRESHOLD)
    times, exponents = api.times(job), job["result"]["exponents"]
    page.open(f"jobs/{job['id']}")
    page.says("visited sites by time of first visit")
    assert page.figures() == ["convergence", "displacement", "extrapolation", "sites", "fraction",
                              "walk"]

    for figure, x, y, wanted in [
        ("displacement", "mean_t", "mean_r2", 2 / exponents["paper"]["d_w"]),
        ("sites", "mean_r", "mean_sites", exponents["paper"]["visited_dimension"]),
        ("fraction", "mean_r", "percolating_fraction", -exponents["paper"]["beta_over_nu"]),
    ]:
        walks, line = page.plotted(figure).values()
        assert walks == points(times, x, y)
        assert slope(line) == pytest.approx(wanted)
    page.says("2.87038(60)", "[data-key=Exponents]")

    local, fit, [limit], _ = page.plotted("extrapolation").values()
    rows = [row for row in times if row["fitted_d_w"]]
    assert [point[1:] for point in local] == [(row["d_w"], row["d_w_error"]) for row in rows]
    assert [x for x, _, _ in local] == pytest.approx([row["mean_r2"] ** -0.5 for row in rows])
    assert [y for _, y, _ in fit] == [row["fitted_d_w"] for row in rows] + [limit[1]]
    assert limit[:2] == (0, exponents["scaling"]["d_w"])
    page.says("to quote", ".readouts")


def test_estimates_are_written_with_their_errors(page):
    cases = [
        (2.87038, 0.0006, "2.8704(6)"),
        (3.84331, 0.00193, "3.8433(19)"),
        (0.5, 0.00096, "0.5000(10)"),
        (0.5, 0.000999, "0.5000(10)"),
        (-0.0123, 0.004, "−0.012(4)"),
        (-0.0001, 0.004, "0.000(4)"),
        (12.34, 1.5, "12.3(1.5)"),
        (1234.5, 12, "1235(12)"),
        (8034, 212, "8030(210)"),
        (197432, 520, "1.974(5)×10⁵"),
        (5.89e-5, 3e-7, "5.89(3)×10⁻⁵"),
        (0.98261, 0.0004, 0.0031, "0.9826(4)(31)"),
        (2.283, 0.006, 0.004, "2.283(6)(4)"),
        (1, 0, "1"),
        (1e7, None, "10⁷"),
        (None, None, "—"),
    ]
    page.open()
    written = page.script("""return import("/assets/base/format.js").then(({estimate}) =>
        arguments[0].map((row) => estimate(...row.slice(0, -1))));""", cases)
    assert written == [case[-1] for case in cases]


@pytest.mark.slow
@pytest.mark.parametrize("changes, figures", [
    ({"r": 0.1}, ["convergence", "conductivity", "displacement", "local-dw"]),
    ({"p": 0.3, "ensemble": "all"}, ["convergence", "displacement", "sites", "fraction", "walk"]),
])
def test_only_what_applies_is_shown(page, api, changes, figures):
    job = api.run({**SMALL, **changes})
    page.open(f"jobs/{job['id']}")
    page.says("Record")
    assert page.figures() == figures
    assert "Exponents" not in page.text()


@pytest.mark.slow
def test_warnings_and_failures_are_in_plain_sight(page, api):
    short = api.run({**SMALL, "clusters": 3})
    page.open(f"jobs/{short['id']}")
    page.says(short["result"]["warnings"][0]["message"], "main")

    failed = api.run({**SMALL, "p": 0.05, "walk_time": 1e5}, state="failed")
    page.open(f"jobs/{failed['id']}")
    page.says(failed["error"], ".callout.bad")

    page.open("jobs/0123456789abcdef")
    page.says("Not found")


@pytest.mark.slow
def test_progress_says_what_a_job_waits_for_or_how_long_is_left(page):
    jobs = [
        {"state": "queued", "spec": SMALL,
         "progress": {"done": 0, "total": 200, "waiting_for": "Priority"}},
        {"state": "running", "spec": {"method": "solve", "phases": {}, "target_error": 1e-4},
         "progress": {"done": 1, "total": 3, "eta_seconds": 40}},
    ]
    page.open()
    said = page.script("""return import("/assets/parts/status.js").then(({jobProgress}) =>
                              arguments[0].map((job) => jobProgress(job).textContent));""", jobs)
    assert said == ["0 of 200 clusters waiting for Priority", "1 of 3 axes 40\xa0s left"]


@pytest.mark.slow
def test_a_restart_that_no_request_saw_is_told(page, daemon):
    page.open()
    page.says("No jobs yet")
    page.script("Object.defineProperty(document, 'hidden', {value: true, configurable: true})")
    daemon.stop()
    daemon.start(same_port=True)
    page.script("delete document.hidden; document.dispatchEvent(new Event('visibilitychange'))")
    page.says("The daemon has restarted", "#notice")


@pytest.mark.slow
def test_the_page_carries_on_after_a_restart(page, daemon, api):
    job = api.submit(ENDLESS)
    page.open(f"jobs/{job['id']}")
    wait_until(lambda: page.plotted("convergence"), "the curve")
    daemon.kill()
    page.says("not answering", "#notice")
    before = page.plotted("convergence")["Set 1"]

    daemon.start(same_port=True)
    page.says("Carrying on", "#notice")
    wait_until(lambda: len(page.plotted("convergence")["Set 1"]) > len(before), "more rows")
    api.act(job, "cancel")
    page.says("cancelled", ".status")
    assert page.plotted("convergence")["Set 1"] == points(api.series(job), "n_pc", "mean_r2")


def test_a_search_shows_its_provisional_estimate(page, api):
    job = api.submit({"dimension": 2, "p": 0.5928, "walk_time": "auto", "target_error": 0.01})
    page.open(f"jobs/{job['id']}")
    page.says(", provisional")
    page.says("left", ".meter")
    wait_until(lambda: page.plotted("conductivity"), "the trial's curve")
    api.act(job, "cancel")
