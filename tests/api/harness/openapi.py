"""Checks replies against openapi.yaml: the status, required headers, content type and body."""

import functools
import re

import jsonschema
import yaml

from .command import ROOT


@functools.cache
def document():
    return yaml.load((ROOT / "openapi.yaml").read_bytes(), yaml.CSafeLoader)


def expand(node):
    """The node with every $ref in it replaced by what it points to."""
    if isinstance(node, list):
        return [expand(item) for item in node]
    if not isinstance(node, dict):
        return node
    if "$ref" in node:
        return _target(node["$ref"])
    return {key: expand(value) for key, value in node.items()}


@functools.cache
def _target(reference):
    return expand(functools.reduce(dict.__getitem__, reference.split("/")[1:], document()))


def find_operation(method, path):
    """The description of a route, or None."""
    for template, operations in document()["paths"].items():
        if re.fullmatch(re.sub(r"\\{\w+\\}", "[^/]+", re.escape(template)), path.split("?")[0]):
            return operations.get("get" if method == "HEAD" else method.lower())
    return None


def find_response(method, path, status):
    """What the description promises for a status. Off the routes, all errors are problems."""
    operation = find_operation(method, path)
    if operation is None:
        return _target("#/components/responses/OtherProblem") if status >= 400 else {}
    responses = operation["responses"]
    key = "default" if status in (413, 414, 500) and str(status) not in responses else str(status)
    assert key in responses, f"{method} {path}: {status} is not documented"
    return expand(responses[key])


def check(value, schema):
    """Checks a value against a schema, or against the component of that name."""
    if isinstance(schema, str):
        schema = _target(f"#/components/schemas/{schema}")
    errors = jsonschema.Draft202012Validator(schema).iter_errors(value)
    error = jsonschema.exceptions.best_match(errors)
    assert error is None, f"against openapi.yaml, at {error.json_path}: {error.message[:600]}"


def check_reply(method, path, reply):
    response = find_response(method, path, reply.status)
    if not response:
        return
    for name, header in response.get("headers", {}).items():
        assert name in reply.headers or not header.get("required"), f"{path}: no {name} header"
    if "content" not in response:
        assert not reply.body, f"{method} {path}: an undocumented body in {reply}"
        return
    kind = reply.headers.get_content_type()
    content = response["content"].get(kind, response["content"].get("*/*"))
    assert content is not None, f"{method} {path}: {kind} is not documented"
    if kind.endswith("json") and method != "HEAD":
        check(reply.json, content["schema"])
