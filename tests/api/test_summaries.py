"""Jobs, studies and lists as text for a person, and as CSV."""

import json
import os
import pty
import re
import subprocess
import unicodedata

import pytest

from harness import BINARY, DEADLINE, ENDLESS, SMALL, percwalk, wait_until
from harness.command import environment

CRITICAL = {"dimension": 2, "walk_time": 1e4, "clusters": 1000, "seed": 1}
HOPELESS = {"dimension": 2, "p": 0.05, "walk_time": 1e5, "clusters": 10, "seed": 1}
STUDY = {"spec": {**SMALL, "percolation": "bond"}, "vary": {"r": [0.5, 0.2, 0.1]}}
HOSTILE = "\x1b[2J\x07\r\n\x9b\u202e" + "世界" * 30


def columns(line):
    return sum(1 + (unicodedata.east_asian_width(letter) in "WF") for letter in line)


def check_fits_a_terminal(text):
    assert not [letter for letter in text if letter != "\n" and not letter.isprintable()]
    assert max(map(columns, text.splitlines())) <= 80


def text_of(api, path, **query):
    reply = api.get(path, format="text", expect=200, **query)
    assert reply.headers["Content-Type"] == "text/plain; charset=utf-8"
    check_fits_a_terminal(reply.text)
    return reply.text


def check_quoted(text, label, *exact):
    """After `label` stand a value and its errors, all to the first error's second digit."""
    pattern = label + r" +(\S+)" + r" \+/- ([\d.]+)" * (len(exact) - 1)
    shown = re.search(pattern, text, re.MULTILINE).groups()
    decimals = len(shown[1].partition(".")[2])
    assert len(shown[1].replace(".", "").lstrip("0")) == 2
    assert shown == tuple(f"{number:.{decimals}f}" for number in exact)


def test_a_job_shows_the_numbers_to_quote_and_its_warnings(api):
    path = f"/v1/jobs/{api.submit(CRITICAL)['id']}"
    text = text_of(api, path, wait=DEADLINE)
    result = api.get(path).json["result"]
    assert "succeeded" in text and "seed 1:" in text and len(text.splitlines()) < 25
    for name in ("t_over_nu", "t", "d_w"):
        check_quoted(text, f"^{name}", *(result["exponents"]["scaling"][name + ending]
                                         for ending in ("", "_error", "_systematic")))
    warned = api.run({**SMALL, "r": 0.001, "clusters": 5000})
    words = " ".join(text_of(api, f"/v1/jobs/{warned['id']}").split())
    assert f"warning: {warned['result']['warnings'][0]['message']}" in words


def test_a_job_shows_its_progress_or_why_it_failed(api):
    job = api.submit(ENDLESS)
    wait_until(lambda: api.job(job)["progress"]["eta_seconds"], "a time left")
    alone, listed = text_of(api, f"/v1/jobs/{job['id']}"), text_of(api, "/v1/jobs")
    api.act(job, "cancel")
    assert re.search(r"running, 0% done, [\d.]+ \w+ left", alone)
    assert re.search(job["id"] + r" +running +0%, .* left", listed)

    failed = api.run(HOPELESS, state="failed")
    assert failed["error"] in " ".join(text_of(api, f"/v1/jobs/{failed['id']}").split())


def test_a_study_shows_its_table_and_fit(api):
    study = api.run_study(STUDY)
    text = text_of(api, f"/v1/studies/{study['id']}")
    for row in study["table"]:
        check_quoted(text, f"^{row['r']} +conductivity", row["conductivity"],
                     row["conductivity_error"])
    check_quoted(text, "u =", study["fit"]["exponent"], study["fit"]["exponent_error"])
    pair = api.run_study({**STUDY, "vary": {"r": [0.5, 0.2]}})
    assert "Two points" in text_of(api, f"/v1/studies/{pair['id']}")


def test_names_cannot_drive_a_terminal_or_overrun_it(api):
    medium = api.post("/v1/media", bytes([0, 1] * 8), shape="4,4", name=HOSTILE).json["id"]
    spec = {"method": "solve", "medium": medium, "phases": {"0": 1e-9, "1": 1e-3}, "name": HOSTILE}
    job = api.run(spec)
    study = api.run_study({"spec": spec, "vary": {"medium": [medium]}})
    for path in (f"/v1/jobs/{job['id']}", f"/v1/studies/{study['id']}", "/v1/jobs", "/v1/studies",
                 "/v1/media"):
        assert r"\u001b[2J" in text_of(api, path)


def test_each_format_has_its_own_tag(api):
    job, study = api.run(SMALL), api.run_study(STUDY)
    for path in (f"/v1/jobs/{job['id']}", f"/v1/studies/{study['id']}", "/v1/jobs", "/v1/media"):
        replies = {name: api.get(path, format=name) for name in ("json", "csv", "text")}
        assert len({reply.headers["ETag"] for reply in replies.values()}) == 3
        for name, reply in replies.items():
            api.get(path, format=name, headers={"If-None-Match": reply.headers["ETag"]}, expect=304)
            again = api.get(path, format=name)
            assert again.body == reply.body
            assert again.headers["Content-Type"] == reply.headers["Content-Type"]
        assert api.get(path, headers={"Accept": "text/csv"}).body == replies["csv"].body
        assert api.get(path, headers={"Accept": "text/plain"}).body == replies["json"].body
        api.get(path, format="xml", expect=400)


def test_a_job_is_a_row_of_csv_like_those_of_its_list(api):
    job = api.run({**CRITICAL, "name": "=1+1"})
    reply = api.get(f"/v1/jobs/{job['id']}", format="csv")
    row, = reply.csv
    assert (row["id"], row["name"], row["dimension"]) == (job["id"], "'=1+1", "2")
    assert float(row["mean_r2"]) == job["result"]["mean_r2"]
    assert float(row["t_systematic"]) == job["result"]["exponents"]["scaling"]["t_systematic"]
    assert api.get("/v1/jobs", format="csv", limit=1).body == reply.body
    assert api.get("/v1/jobs", format="csv", name="none").text == reply.text.splitlines(True)[0]
    assert text_of(api, "/v1/jobs", name="none") == "No jobs.\n"


@pytest.mark.parametrize("limit", [7, 50])
def test_pages_link_to_the_next(api, limit):
    name = f"a&b >é {limit}"
    study = api.run_study({"name": name, "spec": {**SMALL, "clusters": 1},
                           "vary": {"seed": list(range(51))}})
    link, seen = f"/v1/jobs?format=csv&limit={limit}&search=a%26b+%3E%C3%A9+{limit}", []
    assert "after=" in text_of(api, "/v1/jobs", limit=limit)
    while link:
        page = api.get(link, expect=200)
        assert api.get(link).headers["Link"] == page.headers["Link"]
        seen += [row["id"] for row in page.csv]
        link = page.headers["Link"] and re.fullmatch('<(.+)>; rel="next"', page.headers["Link"])[1]
    assert seen == study["jobs"][::-1]
    row, = api.get("/v1/studies", format="csv", name=name).csv
    assert (row["id"], row["varies"], row["done"]) == (study["id"], "seed", "51")


def screen_after(command, request):
    """What a shell command leaves on its terminal. In it, $0 is percwalk."""
    screen, terminal = pty.openpty()
    with subprocess.Popen(["sh", "-c", command, BINARY], stdin=subprocess.PIPE, stdout=terminal,
                          stderr=terminal, env=environment({"TERM": "xterm"})) as process:
        os.close(terminal)
        process.stdin.write(json.dumps(request).encode())
        process.stdin.close()
        drawn = b""
        try:
            while block := os.read(screen, 4096):
                drawn += block
        except OSError:  # how Linux ends a terminal's output
            os.close(screen)
    return drawn.decode().replace("\r\n", "\n").rpartition("\x1b[K")[2]


@pytest.mark.parametrize("request_", [CRITICAL, HOPELESS, STUDY])
def test_run_ends_with_the_daemons_summary(api, request_):
    kind = "studies" if "vary" in request_ else "jobs"
    made = api.post(f"/v1/{kind}", request_).json
    served = text_of(api, f"/v1/{kind}/{made['id']}", wait=DEADLINE)
    document, _, summary = screen_after('"$0" run -', request_).partition("\n}\n")
    assert '"engine"' in document
    assert summary[summary.index("medium "):] == served[served.index("medium "):]


def test_the_summary_keeps_out_of_pipes_and_files(tmp_path):
    assert "mean_r2" in screen_after(f'"$0" run - > {tmp_path}/job.json', SMALL)
    assert json.loads((tmp_path / "job.json").read_text())["state"] == "succeeded"
    assert screen_after('"$0" run - --quiet > /dev/null', SMALL) == ""
    assert percwalk("run", "-", stdin=json.dumps(SMALL)).stderr == ""
    merged = screen_after(f'cd {tmp_path} && "$0" run - --shard 1/1 > part && '
                          '"$0" merge part > /dev/null', SMALL)
    assert re.search(r"^mean_r2 +\S+ \+/- ", merged, re.MULTILINE)
