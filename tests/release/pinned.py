"""What each release made, and how today's answers are held to it. Later additions never count."""

import json
import math
from pathlib import Path

import pytest

STREAM = 2

# Many estimates of other walks are compared with independent ones.
ERRORS_APART = 5


def as_then(now, then):
    """A reply without the fields that later releases have added."""
    if isinstance(then, dict) and isinstance(now, dict):
        return {key: as_then(now[key], then[key]) for key in then}
    if isinstance(then, list) and isinstance(now, list) and len(now) == len(then):
        return list(map(as_then, now, then))
    return now


def assert_agree(name, now, now_error, then, then_error):
    assert abs(now - then) <= ERRORS_APART * math.hypot(now_error, then_error), name


class Release:
    def __init__(self, number, stream):
        self.number, self.stream = number, stream
        self.folder = Path(__file__).parent / f"{number}.0"

    def __str__(self):
        return self.folder.name

    def load(self, name):
        return json.loads((self.folder / name).read_text())

    def same_walks(self, spec):
        """Whether a fixture's seed still stands for the walks that it did. Stream 2 changed those
        of the mixture kernel alone."""
        return self.stream == STREAM or (spec.get("r") or 0) <= 2e-4

    def assert_same_result(self, now, then, spec):
        """To the bit; from other walks, within the errors. Warnings are advice, and may improve."""
        if self.same_walks(spec):
            numbers = {key: value for key, value in then.items() if key != "warnings"}
            assert as_then(now, numbers) == numbers
            return
        names = ["conductivity"] + ["mean_r2"] * (now["walk_time"] == then["walk_time"])
        for name in names:
            if then[name] is not None:
                error = f"{name}_error"
                assert_agree(name, now[name], now[error], then[name], then[error])

    def assert_carried_on(self, now, then, spec):
        """The same for a result that has some of the release's own work in it."""
        self.assert_same_result(now, then, spec)
        codes = [warning["code"] for warning in now["warnings"]]
        assert ("stream_changed" in codes) == (self.stream < STREAM)


RELEASES = [Release(1, stream=1), Release(2, stream=2)]


def each_release(since=1):
    return pytest.mark.parametrize("release", RELEASES[since - 1:], ids=str)
