"""Drives the dashboard in headless Chromium as a user would: by what the page says."""

import math
import os
import shutil

from selenium import webdriver
from selenium.common.exceptions import StaleElementReferenceException
from selenium.webdriver.chrome.service import Service
from selenium.webdriver.common.by import By
from selenium.webdriver.common.keys import Keys
from selenium.webdriver.support.select import Select

from harness import wait_until

FLAGS = ["--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync",
         "--disable-background-networking", "--disable-component-update", "--no-proxy-server",
         "--disable-dev-shm-usage"]


def program(name):
    path = shutil.which(name)
    assert path, f"{name} is not on PATH: install chromium and chromium-driver"
    return path


def start_chromium():
    options = webdriver.ChromeOptions()
    options.binary_location = program("chromium")
    # Chromium refuses to start as root with its sandbox on.
    for flag in FLAGS + ["--no-sandbox"] * (os.geteuid() == 0):
        options.add_argument(flag)
    options.set_capability("goog:loggingPrefs", {"browser": "ALL"})
    return webdriver.Chrome(service=Service(program("chromedriver")), options=options)


class Page:
    """Every method that looks for something waits for it. `within` is a CSS selector."""

    def __init__(self, driver, url, downloads):
        self.driver = driver
        self.url = url
        self.downloads = downloads
        driver.execute_cdp_cmd("Browser.setDownloadBehavior",
                               {"behavior": "allow", "downloadPath": str(downloads)})
        self.resize(1400, 1000)

    def close(self):
        """Leaves the page, and returns the errors that it logged, but for refused requests."""
        if self.driver.current_url.startswith(self.url):
            self.script("localStorage.clear()")
        self.driver.get("about:blank")
        return [entry["message"] for entry in self.driver.get_log("browser")
                if entry["level"] == "SEVERE" and entry["source"] != "network"]

    def resize(self, width, height, scale=1):
        metrics = {"width": width, "height": height, "deviceScaleFactor": scale, "mobile": False}
        self.driver.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", metrics)

    def open(self, place=""):
        self.driver.get("about:blank")
        self.driver.get(f"{self.url}/#/{place}")

    def sign_in(self, client, place=""):
        """Opens an address with the token that this client carries, and no other."""
        if self.driver.current_url.startswith(self.url):
            self.script("localStorage.clear()")
        self.open(place)
        self.fill(token=client.token)
        self.click("Sign in", "form")
        self.says("Sign out", "#account")

    def script(self, source, *arguments):
        return self.driver.execute_script(source, *arguments)

    def all(self, selector):
        return self.driver.find_elements(By.CSS_SELECTOR, selector)

    def find(self, selector):
        return wait_until(lambda: self.all(selector), selector)[0]

    def text(self, within="body"):
        return self.script("return document.querySelector(arguments[0])?.innerText ?? ''", within)

    def says(self, words, within="body"):
        wait_until(lambda: words in self.text(within), f"{within} to say {words!r}")

    def click(self, label, within="body"):
        """Clicks the button or link with this label."""
        def clicked():
            try:
                for control in self.all(f"{within} :is(button, a, summary)"):
                    if control.text == label:
                        control.click()
                        return True
            except StaleElementReferenceException:
                pass  # the page changed under the search
            return False

        wait_until(clicked, f"{label!r} in {within}")

    def fill(self, **fields):
        for name, value in fields.items():
            control = self.find(f"[name={name}]")
            if control.tag_name == "select":
                Select(control).select_by_visible_text(value)
            else:
                control.send_keys(Keys.CONTROL, "a", Keys.NULL, Keys.DELETE, str(value))

    def value(self, name):
        return self.find(f"[name={name}]").get_attribute("value")

    def offers(self, name):
        """Whether the form shows this field."""
        return self.find(f"[name={name}]").is_displayed()

    def shown_id(self, collection):
        """The id in the address, once that is a job's or a study's."""
        marker = f"#/{collection}/"
        return wait_until(lambda: self.driver.current_url.partition(marker)[2], marker)

    def lists(self, names):
        """Waits for the list to have rows of just these names."""
        source = "return [...document.querySelectorAll('td.name a')].map((a) => a.text)"
        wait_until(lambda: self.script(source) == names, f"the list to be {names}")

    def figures(self):
        return [figure.get_attribute("data-figure") for figure in self.all("figure")]

    def plotted(self, figure):
        """What Chart.js holds for a figure now, as {label: [(x, y, error)]}."""
        datasets = self.script(
            """const canvas = document.querySelector(`[data-figure="${arguments[0]}"] canvas`);
            const datasets = canvas ? Chart.getChart(canvas).data.datasets : [];
            return datasets.map(({label, data}) => [label, [...data]]);""", figure)
        return {label: [(point["x"], point["y"], point.get("error")) for point in points]
                for label, points in datasets}

    def ticks(self, figure):
        """The labels along a figure's x axis."""
        return self.script(
            """const canvas = document.querySelector(`[data-figure="${arguments[0]}"] canvas`);
            return Chart.getChart(canvas).scales.x.ticks.map(({label}) => label);""", figure)

    def table(self, title):
        """The text of the cells of the panel with this title, row by row."""
        return self.script(
            """return [...document.querySelectorAll(`[data-key="${arguments[0]}"] tr`)].map(
                (row) => [...row.cells].map((cell) => cell.innerText));""", title)

    def requests(self):
        """The address of everything that the page has fetched, in order."""
        return self.script("return performance.getEntriesByType('resource').map((e) => e.name)")

    def download(self, label, within):
        """Clicks, and returns the path of the file that arrives."""
        def files():
            return {path for path in self.downloads.glob("[!.]*")
                    if path.suffix != ".crdownload" and path.stat().st_size}

        before = files()
        self.click(label, within)
        return wait_until(lambda: files() - before, f"the download of {label}").pop()


def slope(line):
    """Of a plotted straight line, on logarithmic axes."""
    (x0, y0, _), (x1, y1, _) = line
    return math.log(y1 / y0) / math.log(x1 / x0)


def points(rows, x, y):
    """The API's rows in the form of Page.plotted."""
    return [(row[x], row[y], row[f"{y}_error"]) for row in rows if row[y] is not None]
