"""CMake names each library that is missing or too old."""

import re
import subprocess
from pathlib import Path

import pytest

from harness import ROOT
from harness.command import environment
from installed import output

pytestmark = pytest.mark.slow


def configure(folder, *options):
    """What CMake says, as one line, when pkg-config knows only the files in folder/pc."""
    done = subprocess.run(["cmake", "-S", ROOT, "-B", folder / "build", "-G", "Ninja", *options],
                          env=environment({"PKG_CONFIG_LIBDIR": folder / "pc"}), text=True,
                          capture_output=True, check=False)
    assert (done.returncode != 0) == bool(done.stderr), done.stderr
    return " ".join(done.stderr.split())


def mock(folder, name, version):
    path = folder / "pc" / f"{name}.pc"
    path.unlink()
    path.write_text(f"Name: {name}\nDescription: a mock\nVersion: {version}\n")


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "pc").mkdir()
    for place in output("pkg-config", "--variable=pc_path", "pkg-config").strip().split(":"):
        for path in Path(place).glob("*.pc"):
            if not (tmp_path / "pc" / path.name).exists():
                (tmp_path / "pc" / path.name).symlink_to(path.resolve())
    return tmp_path


def test_all_are_named_at_once_and_looked_for_again(folder):
    mock(folder, "libtiff-4", "4.3.0")
    mock(folder, "libuv", "1.9.1")
    mock(folder, "jansson", "2.14")
    (folder / "pc" / "matio.pc").rename(folder / "matio.pc")
    (folder / "chart.js").write_text("/*!\n * Chart.js v2.9.4\n */")

    said = configure(folder, f"-DPERCWALK_CHART_JS={folder}/chart.js")
    assert re.findall(r"(\S+): (not found|found \S+), needs (\S+) or later", said) == [
        ("libuv", "found 1.9.1", "1.44"), ("libtiff-4", "found 4.3.0", "4.5"),
        ("matio", "not found", "1.5.7"), ("Chart.js", "found 2.9.4", "3.6")]
    assert "deploy/archive" in said

    mock(folder, "libtiff-4", "4.10.0")
    mock(folder, "libuv", "1.44.0")
    (folder / "matio.pc").rename(folder / "pc" / "matio.pc")
    assert configure(folder, "-UPERCWALK_CHART_JS") == ""


def test_the_engine_alone_needs_only_random123(tmp_path):
    said = configure(tmp_path, "-DPERCWALK_SERVER=OFF", "-DCMAKE_IGNORE_PATH=/usr/include;/include")
    assert re.findall(r"(\S+): not found", said) == ["Random123"]
    assert configure(tmp_path, "-UCMAKE_IGNORE_PATH") == ""
