"""An HTTP client that checks every reply against openapi.yaml. Threads may share one."""

import contextlib
import csv
import http.client
import io
import json
import socket
from urllib.parse import urlencode, urlsplit

from . import openapi
from .command import DEADLINE, wait_until

ENDED = ("succeeded", "failed", "cancelled")


def _refuse_constant(name):
    raise AssertionError(f"{name} is not JSON")


class Reply:
    """`status`, `headers` (in any letter case), and the body as `body`, `text`, `json`, `csv`."""

    def __init__(self, response):
        self.status = response.status
        self.headers = response.headers
        self.body = response.read()

    def __repr__(self):
        return f"<{self.status} {self.body[:600]!r}>"

    @property
    def text(self):
        return self.body.decode()

    @property
    def json(self):
        return json.loads(self.text, parse_constant=_refuse_constant)

    @property
    def csv(self):
        return list(csv.DictReader(io.StringIO(self.text, newline="")))


class Client:
    """Each request takes `headers`, `expect` (a status to insist on) and query parameters."""

    def __init__(self, url, token=None):
        self._url = url if callable(url) else lambda: url
        self.token = token

    @property
    def url(self):
        return self._url()

    @property
    def address(self):
        parts = urlsplit(self.url)
        return parts.hostname, parts.port

    def with_token(self, token):
        return Client(self._url, token)

    def connect(self):
        """A bare socket, for requests that no library would send."""
        return socket.create_connection(self.address, timeout=DEADLINE)

    def request(self, method, path, body=None, *, headers=None, expect=None, **query):
        """A dict or list as `body` goes as JSON; text, bytes, files and iterators as they are."""
        headers = dict(headers or {})
        if self.token:
            headers.setdefault("Authorization", f"Bearer {self.token}")
        if isinstance(body, (dict, list)):
            body = json.dumps(body)
            headers.setdefault("Content-Type", "application/json")
        if isinstance(body, str):
            body = body.encode()
        if query:
            path += ("&" if "?" in path else "?") + urlencode(query)
        connection = http.client.HTTPConnection(*self.address, timeout=DEADLINE)
        with contextlib.closing(connection):
            connection.request(method, path, body, headers)
            reply = Reply(connection.getresponse())
        assert expect in (None, reply.status), f"{method} {path}: wanted {expect}, got {reply}"
        openapi.check_reply(method, path, reply)
        return reply

    def get(self, path, **options):
        return self.request("GET", path, **options)

    def post(self, path, body=None, **options):
        return self.request("POST", path, body, **options)

    def delete(self, path, **options):
        return self.request("DELETE", path, **options)

    # The rest insist on success and return JSON. `job` is a job's document or its id.

    def submit(self, spec, **options):
        return self.post("/v1/jobs", spec, expect=201, **options).json

    def job(self, job, **query):
        return self.get(_path("jobs", job), expect=200, **query).json

    def series(self, job, **query):
        return self.get(_path("jobs", job) + "/series", expect=200, **query).json

    def times(self, job):
        return self.get(_path("jobs", job) + "/times", expect=200).json

    def sizes(self, job):
        return self.get(_path("jobs", job) + "/sizes", expect=200).json

    def act(self, job, action, body=None):
        """`action` is "cancel", "pause", "resume" or "extend"."""
        return self.post(f"{_path('jobs', job)}/{action}", body, expect=200).json

    def wait(self, job, state="succeeded", timeout=DEADLINE):
        """The job once it has ended, which must be in `state` unless that is None."""
        return self._wait(_path("jobs", job), state, timeout)

    def run(self, spec, **options):
        """Submits a job and waits for it."""
        return self.wait(self.submit(spec), **options)

    def run_study(self, study, state="succeeded", timeout=DEADLINE):
        """Submits a study and waits for it."""
        created = self.post("/v1/studies", study, expect=201).json
        return self._wait(_path("studies", created), state, timeout)

    def _wait(self, path, state, timeout):
        def ended():
            document = self.get(path, wait=5, expect=200).json
            return document["state"] in ENDED and document

        document = wait_until(ended, f"{path} to end", timeout)
        assert state in (None, document["state"]), document
        return document


def _path(collection, item):
    return f"/v1/{collection}/{item if isinstance(item, str) else item['id']}"
