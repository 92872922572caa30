"""Every view at a phone's width."""

import pytest

from harness import SMALL

pytestmark = pytest.mark.slow

# The numbers that break over two lines, or reach past the edge of a box that clips them.
CUT_NUMBERS = r"""
const cut = [];
const texts = document.createTreeWalker(document.querySelector("main"), NodeFilter.SHOW_TEXT);
while (texts.nextNode()) {
  const text = texts.currentNode;
  for (const found of text.data.matchAll(/(?<!\w)−?\d[\d.\u202f()×⁻⁰¹²³⁴-⁹%]*(?!\w)/g)) {
    const range = new Range();
    range.setStart(text, found.index);
    range.setEnd(text, found.index + found[0].length);
    const boxes = [...range.getClientRects()];
    const edge = (text.parentElement.closest(".scroller, .readouts, .panel") ?? document.body)
      .getBoundingClientRect().right;
    if (boxes.some((box) => box.top >= boxes[0].bottom - 2 || box.right > edge + 0.5))
      cut.push(found[0]);
  }
}
return cut;
"""


def test_no_view_is_wider_than_a_phone_or_cuts_a_number(page, api, layers):
    image = {"medium": layers, "phases": {"0": 1e-5, "200": 2e-5}, "method": "solve",
             "fields": True}
    walked = api.run({**SMALL, "name": "x" * 200, "walk_time": 1000, "sets": 8})["id"]
    solved = api.run({"method": "solve", "dimension": 3, "size": [4, 8, 16], "clusters": 300})["id"]
    scanned = api.run(image)["id"]
    study = api.run_study({"spec": SMALL, "vary": {"r": [0.5, 0.2, 1e-5]}})["id"]
    for place, sign in [
        ("jobs", "Delete"), (f"jobs/{walked}", "Record"), (f"jobs/{solved}", "Record"),
        (f"jobs/{scanned}", "The whole flux"), (f"studies/{study}", "Download the table"),
        (f"compare?jobs={walked},{solved},{scanned}", "Results"), ("new", "Memory"),
        ("studies", "Delete"), ("usage", "By owner"),
        (f"new?medium={layers}", "curl"), ("images", "layers.npy"), ("api/SpecRequest", "Sierp"),
    ]:
        page.open(place)
        for width in (390, 360):
            page.resize(width, 740)
            page.says(sign)
            assert page.script(CUT_NUMBERS) == [], place
        assert page.script("return document.documentElement.scrollWidth") <= 360, place


def test_an_estimate_in_a_paragraph_stays_whole_wherever_the_line_ends(page, api):
    job = api.run({"method": "solve", "dimension": 2, "target_error": 0.02, "seed": 1})
    page.open(f"jobs/{job['id']}")
    page.says(")(", "#methods")
    for width in range(200, 400, 10):
        page.script(f"document.querySelector('#methods').style.width = '{width}px'")
        assert page.script(CUT_NUMBERS) == [], width
