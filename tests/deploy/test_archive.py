"""The archive gives the ordinary build's results, bit for bit, on systems that have nothing.

Debian 11 and 13 stand in for the systems of clusters, whose glibc is older or newer than ours.
"""

import json
import os
import re
from dataclasses import dataclass
from pathlib import Path

import pytest

import systems
from cluster import private_cluster
from harness import BINARY, ROOT, SMALL, Daemon, daemon, percwalk, run
from installed import MAIN_JOB, output, read_images
from pictures import upload
from test_media_volumes import FILES, PHASES

pytestmark = pytest.mark.slow

SOLVED_LATTICE = {"dimension": 3, "method": "solve", "size": 8, "clusters": 50, "seed": 1}
ZIP = FILES["zip of slices from a mac"]  # its names need a UTF-8 locale
MEASURE = ["measure", "--json", "--phase", "0=1", "--phase", "1-255=0.1"]
DEBIANS = [pytest.param(suite, marks=pytest.mark.bare) for suite in ("bullseye", "trixie")]


@dataclass
class Account:
    """A home folder, the archive unpacked in it, and what runs its percwalk there."""
    home: Path
    folder: Path
    program: Path
    user: int = os.geteuid()
    loopback: str = "localhost"


@pytest.fixture(scope="module")
def archive():
    return output(ROOT / "deploy" / "archive", BINARY.parent).splitlines()[-1]


@pytest.fixture
def here(archive, tmp_path):
    """Unpacked on this system, then moved, and reached through a link."""
    home = tmp_path / "home of ada"
    (home / "bin").mkdir(parents=True)
    output("tar", "--extract", "--file", archive, cwd=home)
    unpacked, = home.glob("percwalk-*")
    folder = unpacked.rename(home / "my tools")
    (home / "bin" / "percwalk").symlink_to("../my tools/bin/percwalk")
    return Account(home, folder, home / "bin" / "percwalk")


@pytest.fixture(params=["here", "empty", *DEBIANS])
def account(request, here, tmp_path):
    if request.param == "here":
        return here
    if os.geteuid() != 0:
        pytest.skip("only root can enter another system")
    if request.param == "empty":
        root, loopback = systems.empty(tmp_path / "root"), "127.0.0.1"
    else:
        root, loopback = systems.debian(request.param), "localhost"
    launcher = systems.write_launcher(tmp_path / "launcher", root, here.home, here.program)
    return Account(here.home, here.folder, launcher, systems.USER, loopback)


@pytest.fixture(scope="module")
def cluster():
    with private_cluster() as running:
        yield running


def results(client, executor="local"):
    """Of a walk and a solve, on a lattice and on an image. Slurm solves no images."""
    image = {"medium": upload(client, ZIP)["id"], "phases": PHASES, "seed": 1}
    specs = [MAIN_JOB, SOLVED_LATTICE, {**image, "walk_time": 50, "clusters": 200},
             {**image, "method": "solve", "executor": "local"}]
    jobs = [client.submit({"executor": executor, **spec}) for spec in specs]
    return [client.wait(job)["result"] for job in jobs]


@pytest.fixture(scope="module")
def ordinary(tmp_path_factory):
    with Daemon(tmp_path_factory.mktemp("ordinary")) as served:
        return {"images": read_images(served.client), "results": results(served.client)}


def result_of(document):
    return json.loads(document)["result"]


def mapped_files(process):
    lines = Path(f"/proc/{process.pid}/maps").read_text().splitlines()
    return {Path(line.split(maxsplit=5)[5]).name for line in lines if " /" in line}


def test_the_daemon(account, ordinary, monkeypatch):
    monkeypatch.setattr(daemon, "BINARY", account.program)
    with Daemon(account.home / "data", listen=f"{account.loopback}:0") as served:
        assert "<title>" in served.client.get("/", expect=200).text
        assert "Chart.js" in served.client.get("/assets/chart.min.js", expect=200).text
        assert read_images(served.client) == ordinary["images"]
        assert results(served.client) == ordinary["results"]
        assert mapped_files(served.process) <= {"percwalk", "percwalk.db-shm"}
        assert (served.data / "percwalk.db").stat().st_uid == account.user


def test_run_and_measure(account):
    walked = output(account.program, "run", "-", input=json.dumps(SMALL))
    assert result_of(walked) == run(SMALL)["result"]
    (account.home / "scan.h5").write_bytes(FILES["hdf5 in chunks"])
    words = [*MEASURE, account.home / "scan.h5"]
    assert result_of(output(account.program, *words)) == result_of(percwalk(*words).stdout)


def test_slurm_tasks(account, here, cluster, ordinary, monkeypatch):
    """The daemon is on this system, which has Slurm's commands."""
    monkeypatch.setattr(daemon, "BINARY", here.program)
    flags = [] if account is here else ["--slurm-program", account.program]
    with Daemon(here.home / "data", "--slurm", here.home / "shared", "--slurm-time", 1, *flags,
                env=cluster.env) as served:
        assert results(served.client, executor="slurm") == ordinary["results"]
        assert served.log.count("slurm: submitted") >= 3


def test_the_libraries_of_loaded_modules_do_no_harm(here):
    modules = here.home / "modules"
    modules.mkdir()
    for name in re.findall(r"(\S+) =>", output("ldd", BINARY)):
        (modules / name).write_text("not a library")
    (here.home / "scan.zip").write_bytes(ZIP)
    words = [*MEASURE, here.home / "scan.zip"]
    env = {"PATH": here.home / "bin", "LD_LIBRARY_PATH": modules, "LOCPATH": modules,
           "LD_PRELOAD": modules / "libc.so.6", "GCONV_PATH": modules, "LC_ALL": "de_DE"}
    assert result_of(output("percwalk", *words, env=env)) == result_of(percwalk(*words).stdout)


def test_it_holds_the_docs_and_the_copyrights(here):
    for name in ("README.md", "docs/slurm.md", "deploy/shards.sbatch"):
        assert (here.folder / name).read_bytes() == (ROOT / name).read_bytes()
    listed = (here.folder / "copyright" / "README").read_text()
    for package in ("libc6-dev", "libhdf5-dev", "libzstd-dev", "libjs-chart.js"):
        assert package in listed
        assert "Copyright" in (here.folder / "copyright" / package).read_text()
