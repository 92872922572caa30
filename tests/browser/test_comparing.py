"""Several jobs on one plot: comparisons, and studies."""

import pytest

from browser import points, slope
from harness import SMALL, wait_until

pytestmark = pytest.mark.slow

AT_THRESHOLD = {"walk_time": 1000, "clusters": 500, "seed": 1}


def assert_is_fig_4(page, api, jobs):
    """Each line is Eq. 35, ⟨R²⟩ = (2dt)^(2/d_w), with the d_w of its last point."""
    traces = list(page.plotted("displacement").values())
    assert len(traces) == 4
    for job, walks, line in zip(jobs, traces[::2], traces[1::2]):
        assert walks == points(api.times(job), "mean_t", "mean_r2")
        power = 2 / job["result"]["exponents"]["paper"]["d_w"]
        for t, r2, _ in line:
            assert r2 == pytest.approx((2 * job["spec"]["dimension"] * t) ** power)
    assert slope(traces[1]) > slope(traces[3])


def test_jobs_are_put_on_one_plot_at_an_address(page, api):
    solid = api.run({**AT_THRESHOLD, "dimension": 3, "name": "$3$_{D}"})
    flat = api.run({**AT_THRESHOLD, "dimension": 2, "name": "flat"})
    page.open(f"jobs/{flat['id']}")
    page.click("Compare…")
    page.click("Add")
    page.says("$3$_{D}", "[data-figure=displacement] .legend")

    address = page.driver.current_url.partition("#/")[2]
    assert address == f"compare?jobs={flat['id']},{solid['id']}"
    page.open(f"{address},0123")
    page.says("Not found, and left out: 0123")
    assert_is_fig_4(page, api, [flat, solid])

    page.click("Remove", "[data-key=Results]")
    wait_until(lambda: len(page.plotted("displacement")) == 2, "one job's points and line")


def test_jobs_of_any_kind_share_a_plot_of_their_results(page, api):
    mixture = {"dimension": 2, "r": 0.5, "clusters": 200}
    jobs = [api.run({**mixture, "walk_time": 100}),
            api.run({**mixture, "method": "solve", "size": 8})]
    page.open(f"compare?jobs={jobs[0]['id']},{jobs[1]['id']}")
    page.says("Results")
    assert page.plotted("results-conductivity") == {"Jobs": [
        (place, job["result"]["conductivity"], job["result"]["conductivity_error"])
        for place, job in enumerate(jobs, 1)]}
    assert page.ticks("results-conductivity") == ["method = walk", "method = solve"]


def test_the_preset_of_fig_4_draws_both_dimensions(page, api):
    page.open("new?preset=fig4")
    page.fill(**AT_THRESHOLD)
    page.click("Start the study")
    study = page.shown_id("studies")
    page.says("succeeded", ".status")
    assert_is_fig_4(page, api, [api.job(job)
                                for job in api.get(f"/v1/studies/{study}").json["jobs"]])


def test_a_study_of_an_image_plots_each_axis_and_keeps_zero(page, api, layers):
    values = [0, 0.01, 1]
    spec = {"medium": layers, "phases": {"200": 2}, "walk_time": 20, "clusters": 2000, "seed": 1}
    study = api.run_study({"spec": spec, "vary": {"phases.0": values}})
    page.open(f"studies/{study['id']}")
    page.says("Download the table")
    assert page.figures() == ["results-conductivity", "results-tortuosity"]
    assert page.all(".readouts") == []

    for quantity in ("conductivity", "tortuosity"):
        plotted = page.plotted(f"results-{quantity}")
        for axis in range(3):
            rows = [{"x": value, **api.job(job)["result"]["axes"][axis]}
                    for value, job in zip(values, study["jobs"])]
            assert plotted[f"Axis {axis}"] == points(rows, "x", quantity)
    assert page.plotted("results-conductivity")["Axis 2"][0][:2] == (0, 0)
    assert page.ticks("results-conductivity")[:2] == ["0", "0.01"]
    assert "τ2" in page.table("Jobs")[0]


def test_two_points_make_no_headline(page, api):
    study = api.run_study({"spec": SMALL, "vary": {"r": [0.5, 0.2]}})
    page.open(f"studies/{study['id']}")
    page.says("Power-law fit")
    assert page.all(".readouts") == []
