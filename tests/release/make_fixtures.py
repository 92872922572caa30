"""Usage: make_fixtures.py PREFIX FOLDER

Has the release that is installed in PREFIX make the fixtures that FOLDER lacks. Those that it has
are never made again or edited: the tests hold every later release to them. Before a release, add
what is new to the makers, write FOLDER/program.c for its new functions, and list it in pinned.py.

    cmake --install build --prefix build/prefix
    /usr/bin/python3 tests/release/make_fixtures.py build/prefix tests/release/2.0
"""

import json
import os
import re
import signal
import subprocess
import sys
import tempfile
import time
from pathlib import Path

PREFIX, FOLDER = (Path(argument).resolve() for argument in sys.argv[1:])
os.environ["PERCWALK_BIN"] = str(PREFIX / "bin/percwalk")
sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "api"))

import yaml  # noqa: E402

import interface  # noqa: E402
from harness import BINARY, Daemon, percwalk, run, wait_until  # noqa: E402
from make_store import finish_store, make_store  # noqa: E402

SHARDED = {
    "lattice": {"dimension": 2, "walk_time": 100, "clusters": 150, "sets": 2, "seed": 3},
    "image": {"phases": {"0": 0.1, "1": 1}, "walk_time": 20, "clusters": 300, "seed": 3},
    "solve": {"method": "solve", "dimension": 2, "size": [4, 8, 16], "clusters": 300, "seed": 3},
}
INTERRUPTED = {"spec": {"dimension": 3, "walk_time": "auto", "target_error": 0.01},
               "vary": {"r": [0.5, 0.0005]}}


def write_json(path, value):
    path.write_text(json.dumps(value, separators=(",", ":")) + "\n")


def check_complete(facts, description):
    """The tour must have used each route and query parameter that the release describes."""
    for path, item in description["paths"].items():
        for method in item.keys() - {"parameters"}:
            route = f"{method.upper()} {path.replace('{file}', 'main.js')} 2"
            found = {fact.split(": ", 1)[1] for fact in facts if fact.startswith(route)}
            assert found, route
            for parameter in item[method].get("parameters", []):
                if "$ref" in parameter:
                    name = parameter["$ref"].split("/")[-1]
                    parameter = description["components"]["parameters"][name]
                assert parameter["in"] != "query" or f"takes {parameter['name']}" in found, route


def make_interface(target):
    with Daemon("interface") as daemon:
        description = yaml.safe_load(daemon.client.get("/openapi.yaml").text)
        facts = interface.facts(daemon)
    check_complete(facts, description)
    typed = {fact.partition(" is ")[0] + " exists" for fact in facts if " is " in fact}
    target.write_text("".join(f"{fact}\n" for fact in sorted(facts - typed)))


def make_jobs(target):
    with Daemon("jobs") as daemon:
        write_json(target, {name: {"spec": job["spec"], "result": job["result"]}
                            for name, job in interface.run_specs(daemon.client).items()})


def make_parts(target):
    target.mkdir()
    Path("image.raw").write_bytes(interface.VOXELS)
    known = {}
    for name, spec in SHARDED.items():
        image = ["--image", "image.raw", "--shape", interface.SHAPE] if "phases" in spec else []
        begun = {**spec, "clusters": spec["clusters"] // 3}
        for which, share, request in ((1, "1/2", spec), (2, "2/2", spec), ("begun", "1/1", begun)):
            percwalk("run", "-", "--shard", share, "--part", target / f"{name}-{which}.part",
                     *image, stdin=json.dumps(request))
        known[name] = {"spec": spec, "result": run(spec, *image)["result"]}
    write_json(target / "known.json", known)


def make_checkpoint(target):
    target.mkdir()
    path = target / "study"
    Path("study.json").write_text(json.dumps(INTERRUPTED))
    with subprocess.Popen([BINARY, "run", "study.json", "--threads=1", "--checkpoint", path],
                          stdout=subprocess.DEVNULL) as process:
        wait_until(path.with_suffix(".lock").exists, "the run to start")
        time.sleep(0.15)
        process.send_signal(signal.SIGINT)
    assert process.returncode == 1, "the study had ended"
    Path("copy").write_bytes(path.read_bytes())
    write_json(target / "known.json", {
        "request": INTERRUPTED,
        "table": [{key: value for key, value in row.items() if key not in ("job", "cpu_seconds")}
                  for row in run(INTERRUPTED, "--checkpoint", "copy")["table"]]})


def make_program_output(target):
    source = target.with_suffix(".c")
    headers = "".join(header.read_text() for header in PREFIX.rglob("*.h"))
    functions = re.findall(r"^\w.*?\b(pw_\w+\()", headers, re.MULTILINE)
    programs = "".join(path.read_text() for path in FOLDER.parent.glob("*/program.c"))
    unused = [function for function in functions if function not in programs]
    assert not unused, unused
    library, = PREFIX.rglob("libpercwalk.a")
    subprocess.run(["cc", "-std=c11", "-I", PREFIX / "include", source, library, "-lm"], check=True)
    target.write_bytes(subprocess.check_output(["./a.out"]))


MAKERS = {
    "interface.txt": make_interface,
    "jobs.json": make_jobs,
    "parts": make_parts,
    "checkpoint": make_checkpoint,
    "program.txt": make_program_output,
    "store": make_store,
    "store/finished.json": lambda target: write_json(target, finish_store(target.parent)),
}

with tempfile.TemporaryDirectory() as scratch:
    os.chdir(scratch)
    for fixture, make in MAKERS.items():
        if not (FOLDER / fixture).exists():
            make(FOLDER / fixture)
