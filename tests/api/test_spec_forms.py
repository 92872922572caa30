"""Specs as curl, Python, R, MATLAB and PowerShell send them give the clean form's result."""

import json

import pytest

from harness import percwalk, run

CLEAN = {"dimension": 2, "r": 0.1, "walk_time": 100, "clusters": 100, "seed": 5,
         "percolation": "bond", "name": "σ₂ 🔬"}
TEXT = json.dumps(CLEAN, ensure_ascii=False)

FORMS = {
    "exponents": TEXT.replace("100", "1e2").replace("0.1", "1E-1"),
    "reals": TEXT.replace("100", "100.0").replace("5", "5.0"),
    "strings": json.dumps({key: str(value) for key, value in CLEAN.items()}),
    "letter case": TEXT.replace("dimension", "Dimension").replace("bond", "BOND"),
    "nulls": json.dumps({**CLEAN, "p": None, "sets": None, "target_error": None}),
    "R vectors": json.dumps({**{key: [value] for key, value in CLEAN.items()}, "level": {}}),
    "R data frame": f"[{TEXT}]",
    "MATLAB empties": json.dumps({**CLEAN, "target_error": []}),
    "Notepad": json.dumps(CLEAN, indent="\t").replace("\n", "\r\n").encode("utf-8-sig"),
    "PowerShell": ("\ufeff" + TEXT + "\r\n").encode("utf-16-le"),
    "UTF-16 without a mark": TEXT.encode("utf-16-le"),
    "UTF-16, big-endian": ("\ufeff" + TEXT).encode("utf-16-be"),
    "UTF-16, big-endian, without a mark": TEXT.encode("utf-16-be"),
}


@pytest.fixture(scope="module")
def clean():
    return run(CLEAN)


@pytest.mark.parametrize("form", FORMS)
def test_a_form_gives_the_clean_result(form, clean, api):
    body = FORMS[form] if isinstance(FORMS[form], bytes) else FORMS[form].encode()
    for job in (run(body), api.run(body)):
        assert (job["spec"], job["result"]) == (clean["spec"], clean["result"])
        assert job["name"] == CLEAN["name"]


@pytest.mark.parametrize("spec", [
    {"dimension": 3, "walk_time": 10, "clusters": 50},
    {"dimension": 2, "r": 0.5, "walk_time": "auto", "target_error": 0.1},
    {"dimension": 2, "percolation": "bond", "lattice": "sierpinski", "level": 0, "walk_time": 10,
     "clusters": 50},
])
def test_the_echo_repeats_the_job(spec):
    first = run(spec)
    again = run(first["spec"])
    assert (again["spec"], again["result"]) == (first["spec"], first["result"])


def test_numbers_are_echoed_as_typed():
    assert '"r": 0.1,' in percwalk("run", "-", stdin=TEXT).stdout


@pytest.mark.parametrize("body, status, says", [
    ('{"dimension": 2', 400, "line 1"),
    ("{'dimension': 2}", 400, "double quotes"),
    ("{“dimension”: 2}", 400, "curly quotes"),
    ("[" * 10000, 422, "levels deep"),
    (json.dumps({**CLEAN, "cluster": 1}), 422, 'did you mean "clusters"'),
    (json.dumps({**CLEAN, "R": 0.1}), 422, "repeated"),
    (json.dumps({**CLEAN, "r": 2}), 422, "1/r"),
    (json.dumps({**CLEAN, "dimension": 3, "lattice": "triangular"}), 422, "dimension: 2"),
    (json.dumps({**CLEAN, "r": 0, "walk_time": "auto"}), 422, "as a number"),
], ids=lambda value: str(value)[:20])
def test_run_and_the_daemon_refuse_alike(body, status, says, api):
    detail = api.post("/v1/jobs", body.encode(), expect=status).json["detail"]
    assert says in detail
    assert percwalk("run", "-", stdin=body, expect=2).stderr == f"percwalk: {detail}\n"
