"""From a fresh clone of HEAD: the quickstart, `cmake --install`, the .deb and the library."""

import json
import os
import re
import shutil
import signal
import socket
from pathlib import Path

import pytest

from harness import ROOT, Client, daemon, wait_until
from installed import MAIN_JOB, output, read_images
from test_media_volumes import STACK

pytestmark = pytest.mark.slow

LIBRARY_USER = r"""
#include <percwalk.h>
#include <stdio.h>

int main(void) {
    pw_plan plan = pw_plan_default();
    plan.model.dimension = 2;
    plan.walk_time = 1e5;
    plan.clusters = 2000;
    plan.seed = 1;
    pw_walker_options options = pw_walker_options_default();
    pw_job *job;
    pw_walker *walker;
    if (pw_job_new(&plan, &job) != PW_OK || pw_walker_new(&plan, &options, &walker) != PW_OK)
        return 1;
    while (!pw_job_done(job)) {
        for (pw_chunk chunk; pw_walker_appetite(walker) > 0 && pw_job_next(job, 1000, &chunk);)
            pw_walker_feed(walker, chunk);
        pw_walker_run(walker, 1000000);
        for (pw_part *part; (part = pw_walker_take(walker));)
            pw_job_accept(job, part);
    }
    static pw_result result;
    pw_job_result(job, &result);
    printf("%.17g\n", result.times[result.time_count - 1].mean_r2.value);
}
"""


def has_ended(pid):
    try:
        return not Path(f"/proc/{pid}/cmdline").read_bytes()
    except OSError:
        return True


@pytest.fixture(scope="module")
def products(tmp_path_factory):
    """A folder with what the clone gave: quickstart's output twice, prefix/ and deb/. The clone
    itself is gone, so nothing can lean on it."""
    folder = tmp_path_factory.mktemp("products")
    clone = folder / "a clone"
    output("git", "clone", "--quiet", ROOT.as_uri(), clone)

    pid_file = clone / "build" / "quickstart.pid"
    with socket.create_server(("127.0.0.1", 0)) as busy:
        listen = {"PERCWALK_LISTEN": f"127.0.0.1:{busy.getsockname()[1]}"}
        try:
            for name in ("first", "second"):
                (folder / name).write_text(output(clone / "deploy" / "quickstart", env=listen))
            url = re.search(r"listens on (\S+)", (folder / "second").read_text())[1]
            (folder / "jobs").write_text(Client(url).get("/v1/jobs", expect=200).text)
        finally:
            if pid_file.exists():
                pid = int(pid_file.read_text())
                os.kill(pid, signal.SIGTERM)
                wait_until(lambda: has_ended(pid), "the daemon to exit")

    output("cmake", "--install", clone / "build", "--prefix", folder / "prefix")
    output("cpack", "-B", folder, cwd=clone / "build")
    output("dpkg-deb", "--raw-extract", *folder.glob("percwalk_*.deb"), folder / "deb")
    assert output("git", "status", "--porcelain", cwd=clone) == ""
    shutil.rmtree(clone)
    return folder


def run_main_job(prefix):
    document = output(prefix / "bin" / "percwalk", "run", "-", input=json.dumps(MAIN_JOB), cwd="/")
    return json.loads(document)["result"]


def test_quickstart_copes_with_a_busy_port_and_a_second_run(products):
    jobs = json.loads((products / "jobs").read_text())["jobs"]
    assert [job["state"] for job in jobs] == ["succeeded"] * 2
    for name, job in zip(("second", "first"), jobs):
        text = (products / name).read_text()
        assert "is taken" in text and ("Restarting" in text) == (name == "second")
        assert re.search(rf"^ +{job['spec']['clusters']} +[\d.]+ +[\d.]+$", text, re.MULTILINE)
        assert f"{job['result']['mean_r2']:.5g} +/- " in text


@pytest.mark.parametrize("prefix", ["prefix", "deb/usr"])
def test_the_installed_daemon_runs_the_main_job(products, prefix, tmp_path, monkeypatch):
    monkeypatch.setattr(daemon, "BINARY", products / prefix / "bin" / "percwalk")
    monkeypatch.chdir(tmp_path)
    with daemon.Daemon(tmp_path / "data") as installed:
        result = installed.client.run(MAIN_JOB)["result"]
        assert "<title>" in installed.client.get("/", expect=200).text
        assert read_images(installed.client)["hdf5"][1] == list(STACK.shape)
    assert result["n_pc"] == MAIN_JOB["clusters"] and result == run_main_job(products / prefix)


@pytest.mark.parametrize("prefix", ["prefix", "deb/usr"])
def test_the_engine_links_through_pkg_config(products, prefix, tmp_path):
    description, = (products / prefix).rglob("percwalk.pc")
    flags = output("pkg-config", "--cflags", "--libs", description).split()
    (tmp_path / "user.c").write_text(LIBRARY_USER)
    output("cc", "-std=c11", "-Wall", "-Werror", "user.c", *flags, cwd=tmp_path)
    assert float(output(tmp_path / "a.out")) == run_main_job(products / prefix)["mean_r2"]


def test_the_deb_names_its_libraries(products):
    control = (products / "deb" / "DEBIAN" / "control").read_text()
    for library in ("libmicrohttpd", "libjansson", "libsqlite3", "libuv1", "libtiff", "libhdf5",
                    "libmatio", "libarchive"):
        assert library in control


def test_the_unit_is_valid_and_hardened(products, tmp_path):
    unit = tmp_path / "percwalk.service"
    text = (products / "deb/usr/lib/systemd/system" / unit.name).read_text()
    unit.write_text(text.replace("ExecStart=", f"ExecStart={products}/deb/usr/bin/"))
    output("systemd-analyze", "verify", "--recursive-errors=no", unit)
    output("systemd-analyze", "security", "--offline=true", "--threshold=20", unit)
