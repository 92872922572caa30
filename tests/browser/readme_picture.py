#!/usr/bin/python3
"""Makes docs/dashboard.png: a panel from each of three jobs' pages, side by side.

    tests/browser/readme_picture.py [FILE]
"""

import io
import sys
import tempfile
from pathlib import Path

import numpy
from PIL import Image

sys.path.insert(0, str(Path(__file__).parents[1] / "api"))

from browser import Page, start_chromium  # noqa: E402
from harness import ROOT, Client, Daemon  # noqa: E402

WALKS = {"dimension": 2, "walk_time": 1e4, "clusters": 2e4, "sets": 5, "seed": 1}
SAMPLES = {"method": "solve", "dimension": 3, "percolation": "bond", "target_error": 0.005,
           "seed": 1}

# A panel's size and the gap around it in the page's pixels, and the picture's pixels to each.
WIDTH, HEIGHT, GAP, SCALE = 416, 384, 8, 1.25

# Lifts a panel to the page's corner, without its caption or controls.
ISOLATE = """
const [panel, width, height] = arguments;
for (const part of panel.querySelectorAll("figcaption, .controls, .buttons, header button"))
  part.hidden = true;
panel.style.cssText = `position: fixed; z-index: 1; inset: 0; width: ${width}px;
  height: ${height}px; display: flex; flex-direction: column; box-shadow: 0 0 0 1rem var(--ground)`;
panel.querySelector(".canvas").style.cssText = "flex: 1; height: 0";
dispatchEvent(new Event("resize"));
return new Promise((settled) => setTimeout(settled, 1000));
"""


def sandstone() -> bytes:
    """A made-up scan, as a .npy file: round grains of 255, the largest laid first, in 0."""
    shape = (384, 496)
    random = numpy.random.default_rng(1)
    rows, columns = numpy.indices(shape)
    pixels = numpy.zeros(shape, numpy.uint8)
    grains = numpy.empty((0, 3))
    for radius in numpy.geomspace(26, 7, 2500):
        row, column = random.uniform((0, 0), shape)
        gaps = numpy.hypot(grains[:, 0] - row, grains[:, 1] - column) - grains[:, 2] - radius
        if (gaps > 0).all():
            grains = numpy.vstack([grains, (row, column, radius)])
            pixels[numpy.hypot(rows - row, columns - column) < radius] = 255
    file = io.BytesIO()
    numpy.save(file, pixels)
    return file.getvalue()


def photograph(page: Page, job: dict, figure: str) -> Image.Image:
    page.open(f"jobs/{job['id']}")
    page.script(ISOLATE, page.find(f"[data-figure={figure}]"), WIDTH, HEIGHT)
    screen = Image.open(io.BytesIO(page.driver.get_screenshot_as_png()))
    return screen.crop((0, 0, round(WIDTH * SCALE), round(HEIGHT * SCALE))).convert("RGB")


def panels(page: Page, api: Client) -> list[Image.Image]:
    medium = api.post("/v1/media", sandstone(), expect=201).json["id"]
    scan = {"method": "solve", "medium": medium, "phases": {"0": 1, "255": 0}, "axes": [1],
            "fields": True}
    page.resize(WIDTH + 100, HEIGHT + 100, SCALE)
    specs = {"convergence": WALKS, "extrapolation": SAMPLES, "field": scan}
    return [photograph(page, api.run(spec), figure) for figure, spec in specs.items()]


def side_by_side(pictures: list[Image.Image]) -> Image.Image:
    (width, height), gap = pictures[0].size, round(GAP * SCALE)
    ground = pictures[0].getpixel((0, 0))
    whole = Image.new("RGB", (len(pictures) * (width + gap) + gap, height + 2 * gap), ground)
    for place, picture in enumerate(pictures):
        whole.paste(picture, (gap + place * (width + gap), gap))
    return whole


def main() -> None:
    target = sys.argv[1] if len(sys.argv) > 1 else ROOT / "docs" / "dashboard.png"
    with (tempfile.TemporaryDirectory() as folder, Daemon(Path(folder, "data")) as daemon,
          start_chromium() as driver):
        picture = side_by_side(panels(Page(driver, daemon.url, folder), daemon.client))
    # A third of the levels make the file a fifth smaller. A palette would change the sets' colours.
    picture.point(lambda level: round(level / 3) * 3).save(target, optimize=True)


if __name__ == "__main__":
    main()
