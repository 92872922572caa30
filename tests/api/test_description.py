"""openapi.yaml and the manual say all that the daemon does, and only that.

Every test's replies are checked against the description; these check that it leaves nothing out.
"""

import os
import re
import subprocess

from harness import BINARY, DEADLINE, ROOT, SMALL, openapi
from harness.command import environment

ROUTE = re.compile(r'\{"(\w+)", "([^"]+)", ROLE_\w+,\s+\w+,\s+(?:"([^"]*)"|NULL)\}')


def test_the_description_has_the_routes_and_their_parameters():
    served = {(method, path.replace("*", "{file}")): set(filter(None, names.split(", ")))
              for method, path, names in ROUTE.findall((ROOT / "server/api/routes.c").read_text())}
    described = {
        (method.upper(), path): {parameter["name"] for parameter in operation.get("parameters", [])
                                 if parameter["in"] == "query"}
        for path, item in openapi.expand(openapi.document()["paths"]).items()
        for method, operation in item.items() if method != "parameters"}
    assert served == described


def parts(schema):
    yield schema
    for part in schema.get("allOf", []) + schema.get("oneOf", []):
        yield from parts(part)


def undescribed(value, schema):
    """The names of the fields in a value that its schema says nothing of."""
    if isinstance(value, list):
        items = next(part["items"] for part in parts(schema) if "items" in part)
        return {name for item in value for name in undescribed(item, items)}
    if not isinstance(value, dict) or "additionalProperties" in schema:
        return set()
    known = {key: field for part in parts(schema)
             for key, field in part.get("properties", {}).items()}
    return {name for key in value
            for name in (undescribed(value[key], known[key]) if key in known else [key])}


def test_the_description_has_every_field(api):
    lattice = api.run({**SMALL, "walk_time": 1000})["id"]
    medium = api.post("/v1/media", bytes([0, 1] * 32), shape="4,4,4", type="uint8").json["id"]
    image = api.run({"medium": medium, "phases": {"0": 1, "1": 0.5}, "boundary": "periodic",
                     "walk_time": 100, "clusters": 100})["id"]
    fields = api.run({"method": "solve", "medium": medium, "phases": {"0": 1, "1": [1, 2, 3]},
                      "axes": [0], "fields": True})["id"]
    study = api.run_study({"spec": {**SMALL, "clusters": 2000}, "vary": {"r": [0.5, 0.2, 0.1]}})
    assert study["fit"]
    solved = api.run({"method": "solve", "dimension": 2, "target_error": 0.05, "seed": 1})["id"]

    for path in ["/healthz", "/v1/server", "/v1/usage", "/v1/jobs", "/v1/jobs/nothing",
                 f"/v1/jobs/{image}",
                 *[f"/v1/jobs/{lattice}{tail}" for tail in ("", "/series", "/times", "/walk")],
                 *[f"/v1/jobs/{solved}{tail}" for tail in ("", "/series", "/sizes")],
                 *[f"/v1/jobs/{fields}{tail}" for tail in ("", "/series", "/field/slice")],
                 "/v1/studies", f"/v1/studies/{study['id']}", "/v1/media",
                 f"/v1/media/{medium}/slice"]:
        reply = api.get(path)
        content = openapi.find_response("GET", path, reply.status)["content"]
        extra = undescribed(reply.json, content[reply.headers.get_content_type()]["schema"])
        assert extra == ({"r"} if study["id"] in path else set()), path  # the varied column


def test_the_examples_in_the_manual_run(daemon, tmp_path):
    pages = (ROOT / "docs/guide.md").read_text() + (ROOT / "docs/api.md").read_text()
    blocks = re.findall(r"```sh\n(.*?)```", pages, re.DOTALL)
    script = "".join(blocks).replace("http://127.0.0.1:8080", daemon.url)
    # The manual shows one refusal on purpose, with -i; any other is a failure.
    prelude = 'curl() { [[ $1 == -si ]] || set -- --fail "$@"; command curl "$@"; }'
    done = subprocess.run(
        ["bash", "-euo", "pipefail", "-c", f"{prelude}\n{script}"], cwd=tmp_path, text=True,
        capture_output=True, timeout=DEADLINE, check=False, env=environment({
            "PATH": f"{BINARY.parent}:{os.environ['PATH']}", "PERCWALK_DATA": daemon.data}))
    assert done.returncode == 0, done.stdout[-1000:] + done.stderr
    for shown in ['"state": "succeeded"', "seq,set,walks", "304", '"field":"walktime"', '"ada"']:
        assert shown in done.stdout


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}


def test_the_links_in_the_manual_lead_somewhere():
    for page in [ROOT / "README.md", *ROOT.glob("docs/*.md")]:
        for path, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text()):
            target = page.parent / path if path else page
            assert target.exists(), f"{page.name}: {path}"
            assert not anchor or anchor in anchors(target), f"{page.name}: {path}#{anchor}"
