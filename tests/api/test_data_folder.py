"""The data folder: who may open it, what is refused untouched, and backups."""

import contextlib
import sqlite3

import pytest

from harness import ENDLESS, SMALL, percwalk, wait_until
from preload import preload
from workload import advanced, metric, outcome


def contents(folder):
    """Every file but SQLite's shared memory, which holds no data and which any reader rebuilds."""
    return {path.name: path.read_bytes() for path in folder.rglob("*")
            if path.is_file() and not path.name.endswith("-shm")}


def execute(database, sql):
    with contextlib.closing(sqlite3.connect(database)) as connection:
        return connection.execute(sql).fetchall()


def refusal(data):
    return percwalk("serve", "--listen", "127.0.0.1:0", "--data", data, expect=1).stderr


def overwrite(database, offset, data):
    with database.open("r+b") as file:
        file.seek(offset)
        file.write(data)


def wreck_a_table(database, name="series"):
    page = execute(database, f"SELECT rootpage FROM sqlite_schema WHERE name = '{name}'")[0][0]
    overwrite(database, (page - 1) * execute(database, "PRAGMA page_size")[0][0], b"\xff" * 64)


def replace_with_foreign(database):
    database.unlink()
    execute(database, "CREATE TABLE recipes (name)")


def test_a_second_daemon_is_refused(daemon):
    job = daemon.client.run(SMALL)
    before = contents(daemon.data)
    assert "in use by another" in refusal(daemon.data)
    assert contents(daemon.data) == before
    assert daemon.client.job(job) == job


@pytest.mark.parametrize("harm, message", [
    (lambda database: overwrite(database, 0, b"not a database, this"), "damaged"),
    (lambda database: database.write_bytes(database.read_bytes()[:20000]), "damaged"),
    (wreck_a_table, "damaged"),
    (lambda database: execute(database, "PRAGMA user_version = 1000"), "newer release"),
    (replace_with_foreign, "not percwalk's"),
], ids=["header", "truncated", "table", "newer", "foreign"])
def test_a_bad_database_is_refused_and_left_untouched(daemon, harm, message):
    daemon.client.run(SMALL)
    daemon.stop()
    harm(daemon.data / "percwalk.db")
    before = contents(daemon.data), sorted(daemon.data.iterdir())
    assert message in refusal(daemon.data)
    assert (contents(daemon.data), sorted(daemon.data.iterdir())) == before


def enlarge(database):
    """Past the size that is checked before the daemon listens."""
    execute(database, "CREATE TABLE padding AS SELECT zeroblob(20 << 20)")


def test_damage_in_a_large_database_is_found_after_the_start(daemon):
    client = daemon.client
    job, running = client.run(SMALL), client.submit(ENDLESS)
    daemon.stop()
    enlarge(daemon.data / "percwalk.db")
    wreck_a_table(daemon.data / "percwalk.db", "padding")
    daemon.start()
    wait_until(lambda: "the database is damaged" in daemon.log, "the check")
    health = client.get("/healthz", expect=200).json
    assert health["status"] == "damaged" and "page" in health["detail"].lower()
    assert metric(client, "percwalk_store_damaged") == 1

    for reply in client.post("/v1/jobs", SMALL), client.post(f"/v1/jobs/{running['id']}/pause"):
        assert reply.status == 500 and "damaged" in reply.json["detail"]
    assert client.job(job) == job and client.series(job)
    wait_until(lambda: metric(client, "percwalk_walk_memory_bytes") == 0, "the walks to stop")


def test_a_request_that_meets_damage_names_it(daemon):
    job = daemon.client.run(SMALL)
    daemon.stop()
    enlarge(daemon.data / "percwalk.db")
    daemon.start()
    wait_until(lambda: "the database is sound" in daemon.log, "the check")
    assert metric(daemon.client, "percwalk_store_damaged") == 0
    wreck_a_table(daemon.data / "percwalk.db")
    assert "damaged" in daemon.client.get(f"/v1/jobs/{job['id']}/series", expect=500).json["detail"]
    assert daemon.client.get("/healthz").json["status"] == "damaged"


def test_files_that_a_crash_left_in_a_large_store_are_removed_after_the_start(daemon):
    client = daemon.client
    medium = client.post("/v1/media", bytes([1, 1, 0, 1] * 16), shape="8,8", expect=201).json
    daemon.stop()
    enlarge(daemon.data / "percwalk.db")
    for number in range(600):
        for name in (f"{number:032x}", f"upload-{number:016x}"):
            (daemon.data / "media" / name).touch()
    daemon.start()
    wait_until(lambda: [path.name for path in daemon.data.glob("media/*")] == [medium["id"]],
               "the sweep")


def test_the_counts_of_jobs_outlive_a_restart(daemon):
    client = daemon.client
    client.run_study({"spec": SMALL, "vary": {"seed": [1, 2, 3]}})
    study = client.run_study({"spec": SMALL, "vary": {"seed": [4, 5]}})
    client.delete(f"/v1/studies/{study['id']}", expect=204)
    for action in ("pause", "cancel", "cancel"):
        client.act(client.submit(ENDLESS), action)
    daemon.kill()
    daemon.start()
    counts = {"queued": 0, "running": 0, "paused": 1, "succeeded": 3, "failed": 0, "cancelled": 2}
    for state, count in counts.items():
        assert metric(client, f'percwalk_jobs{{state="{state}"}}') == count


def test_a_log_without_its_database_is_kept(daemon):
    daemon.client.run(SMALL)
    daemon.kill()
    (daemon.data / "percwalk.db").write_bytes(b"")
    before = contents(daemon.data)
    assert "damaged" in refusal(daemon.data)
    assert contents(daemon.data) == before


def test_a_damaged_checkpoint_fails_only_its_job(daemon):
    client = daemon.client
    job = client.submit(ENDLESS)
    advanced(client, job)
    daemon.stop()
    with contextlib.closing(sqlite3.connect(daemon.data / "percwalk.db")) as connection:
        connection.execute("UPDATE checkpoints SET ledger = substr(ledger, 1, 500)")
        connection.commit()
    daemon.start()
    failed = client.wait(job, "failed")
    assert "checkpoint" in failed["error"] and failed["result"]["walks"] > 0
    client.run(SMALL)


def test_a_folder_with_an_odd_name(start_daemon, tmp_path):
    daemon = start_daemon(data=tmp_path / "a b?mode=ro#%41" / "é")
    job = daemon.client.run(SMALL)
    daemon.stop()
    assert daemon.start().client.job(job) == job


@pytest.mark.no_sanitizer
class TestOnANetworkFileSystem:
    NFS, LUSTRE = "0x6969", "0x0bd00bd0"

    @pytest.fixture(scope="class")
    def mock(self, tmp_path_factory):
        return preload("network_disk", tmp_path_factory.mktemp("mock"))

    @pytest.mark.parametrize("command", [["serve", "--listen", "127.0.0.1:0"],
                                         ["token", "add", "ada"]])
    def test_no_store_is_begun(self, mock, tmp_path, command):
        said = percwalk(*command, "--data", tmp_path, env={**mock, "DISK_TYPE": self.NFS},
                        expect=1).stderr
        assert "network file system (NFS)" in said and "--data a folder on a local disk" in said
        assert not any(tmp_path.iterdir())

    def test_a_store_that_is_there_opens_with_a_warning(self, mock, daemon):
        job = daemon.client.run(SMALL)
        daemon.stop()
        daemon.env = {**mock, "DISK_TYPE": self.LUSTRE}
        assert daemon.start().client.job(job) == job
        assert "network file system (Lustre)" in daemon.log

    def test_a_lock_that_cannot_be_had_is_explained(self, mock, tmp_path):
        said = percwalk("serve", "--listen", "127.0.0.1:0", "--data", tmp_path, expect=1,
                        env={**mock, "DISK_HAS_NO_LOCKS": 1}).stderr
        assert "local disk" in said and "Bad file descriptor" not in said


def test_a_backup_of_a_live_store_opens_whole(daemon, start_daemon, tmp_path):
    client = daemon.add_token("ada")
    medium = client.post("/v1/media", bytes([1, 1, 0, 1] * 16), shape="8,8", expect=201).json
    image_spec = {"medium": medium["id"], "phases": {"0": 0.2, "1": 1}, "walk_time": 50,
                  "clusters": 100, "seed": 1}
    finished = client.run(image_spec)
    running = client.submit(ENDLESS)
    done = advanced(client, running)["progress"]["done"]
    seen = client.series(running)

    percwalk("backup", tmp_path / "copy", "--data", daemon.data)
    assert sorted(contents(tmp_path / "copy")) == sorted([medium["id"], "percwalk.db"])
    client.act(running, "cancel")

    copy = start_daemon(data=tmp_path / "copy").client.with_token(client.token)
    assert copy.job(finished) == finished
    assert copy.series(running)[:len(seen)] == seen
    advanced(copy, running, max(done, copy.job(running)["progress"]["done"]))
    assert outcome(copy, copy.submit(image_spec)) == outcome(client, finished)


def test_a_backup_overwrites_nothing_and_leaves_no_half_copy(daemon, tmp_path):
    daemon.client.run(SMALL)
    daemon.stop()
    target = tmp_path / "copy"
    assert "exists" in percwalk("backup", daemon.data, "--data", daemon.data, expect=2).stderr
    assert "nowhere" in percwalk("backup", target, "--data", tmp_path / "nowhere", expect=1).stderr
    wreck_a_table(daemon.data / "percwalk.db")
    assert "damaged" in percwalk("backup", target, "--data", daemon.data, expect=1).stderr
    assert not target.exists() and not (tmp_path / "nowhere").exists()
