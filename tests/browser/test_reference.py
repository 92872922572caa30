"""The page that shows openapi.yaml to a person."""

import pytest
import yaml

from harness import ROOT

pytestmark = pytest.mark.slow

SOURCE = (ROOT / "openapi.yaml").read_text()
DESCRIPTION = yaml.safe_load(SOURCE)


def test_the_description_is_read_as_pyyaml_reads_it(page):
    page.open()
    assert page.script("""return import("/assets/reference/yaml.js").then(({parseYaml}) =>
                              parseYaml(arguments[0]));""", SOURCE) == DESCRIPTION


def test_anyone_can_read_every_route_and_follow_its_documents(page, daemon):
    daemon.add_token("someone")
    page.open()
    page.click("API reference", "footer")
    page.says("POST /v1/jobs Submit a job")
    text = page.text()
    for path, item in DESCRIPTION["paths"].items():
        for method in item.keys() - {"parameters"}:
            assert f"{method.upper()} {path} {item[method]['summary']}" in text

    page.click("POST /v1/jobs Submit a job")
    page.says("Idempotency-Key", "#submitJob")
    page.click("SpecRequest", "#submitJob")
    page.says("integer from 1 up to 6", "#SpecRequest")
    for field in DESCRIPTION["components"]["schemas"]["SpecRequest"]["properties"]:
        assert field in page.text("#SpecRequest")
    assert all(address.startswith(page.url) for address in page.requests())
