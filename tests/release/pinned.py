"""What release 1 made, and how today's answers are held to it. Later additions never count."""

import json
import math
from pathlib import Path

RELEASE = Path(__file__).parent / "1.0"

# Many estimates of other walks are compared with independent ones.
ERRORS_APART = 5


def load(name):
    return json.loads((RELEASE / name).read_text())


def same_walks(spec):
    """Whether a fixture's seed still stands for the walks that it did in the release. Stream 2
    changed those of the mixture kernel alone."""
    return (spec.get("r") or 0) <= 2e-4


def as_then(now, then):
    """A reply without the fields that later releases have added."""
    if isinstance(then, dict) and isinstance(now, dict):
        return {key: as_then(now[key], then[key]) for key in then}
    if isinstance(then, list) and isinstance(now, list) and len(now) == len(then):
        return list(map(as_then, now, then))
    return now


def assert_agree(name, now, now_error, then, then_error):
    assert abs(now - then) <= ERRORS_APART * math.hypot(now_error, then_error), name


def warns_of_stream(result):
    return any(warning["code"] == "stream_changed" for warning in result["warnings"])


def assert_same_result(now, then, spec):
    """To the bit; from other walks, within the errors. Warnings are advice, and may improve."""
    if same_walks(spec):
        numbers = {key: value for key, value in then.items() if key != "warnings"}
        assert as_then(now, numbers) == numbers
        return
    names = ["conductivity"] + ["mean_r2"] * (now["walk_time"] == then["walk_time"])
    for name in names:
        if then[name] is not None:
            error = f"{name}_error"
            assert_agree(name, now[name], now[error], then[name], then[error])
