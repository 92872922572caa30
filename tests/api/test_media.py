"""The life of an uploaded image: stored once, listed, guarded, deleted, and safe from crashes."""

import contextlib
import hashlib
import resource
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from harness import wait_until
from pictures import labels, npy, shelved, tiff, upload

STACK = labels((5, 19, 37))
BODY = tiff(STACK)
PHASES = {"0-85": 1, "170": 0.5}


def begin_upload(daemon):
    """A connection that has sent half of an image, once that half is on disk."""
    body = npy(labels((100, 1000)))
    connection = daemon.client.connect()
    connection.sendall(b"POST /v1/media HTTP/1.1\r\nHost: localhost\r\nContent-Length: %d\r\n\r\n"
                       % len(body) + body[:len(body) // 2])
    wait_until(lambda: any(path.stat().st_size for path in daemon.data.glob("media/upload-*")))
    return connection


def test_an_image_is_stored_once_under_the_hash_of_its_content(daemon):
    api = daemon.client
    first = api.post("/v1/media", BODY, name='<b>"scan"</b> é.tif', expect=201)
    image = first.json
    assert image["id"] == hashlib.blake2b(BODY, digest_size=16).hexdigest()
    assert (image["name"], image["format"], image["type"], image["bytes"], image["voxels"]) == (
        '<b>"scan"</b> é.tif', "tiff", "uint8", len(BODY), STACK.size)
    assert api.get(first.headers["Location"], expect=200).json == image
    assert api.post("/v1/media", iter([BODY[:9], BODY[9:]]), name="x", expect=200).json == image
    assert api.get("/v1/media").json == {"media": [image], "next": None}
    assert shelved(daemon) == [image["id"]]
    assert (daemon.data / "media" / image["id"]).read_bytes() == BODY


def test_uploads_of_one_file_at_once_make_one_image(daemon):
    with ThreadPoolExecutor(6) as pool:
        replies = list(pool.map(lambda _: daemon.client.post("/v1/media", BODY), range(6)))
    assert sorted(reply.status for reply in replies) == [200] * 5 + [201]
    assert shelved(daemon) == [replies[0].json["id"]]


def test_the_same_raw_bytes_in_another_shape_are_another_image(api):
    ids = {upload(api, STACK.tobytes(), shape=shape)["id"] for shape in ("5,19,37", "37,19,5")}
    assert len(ids) == 2


def test_the_list_pages_newest_first(daemon):
    api = daemon.client
    ids = [upload(api, npy(labels(8 + i)))["id"] for i in range(4)][::-1]
    first = api.get("/v1/media", limit=2).json
    second = api.get("/v1/media", limit=2, after=first["next"]).json
    assert [image["id"] for image in first["media"] + second["media"]] == ids
    assert second["next"] is None


@pytest.mark.parametrize("query", [{"axis": 3}, {"index": 5}, {"axis": 2, "index": 37},
                                   {"size": 0}, {"size": 1025}])
def test_a_slice_outside_the_image_is_refused(api, query):
    reply = api.get(f"/v1/media/{upload(api, BODY)['id']}/slice", expect=400, **query)
    assert reply.json["field"] == list(query)[-1]


@pytest.mark.parametrize("name", ["0" * 32, "percwalk"])
def test_an_unknown_id_is_not_found(api, name):
    for reply in (api.get(f"/v1/media/{name}"), api.get(f"/v1/media/{name}/slice"),
                  api.delete(f"/v1/media/{name}")):
        assert reply.status == 404 and name in reply.json["detail"]
    problem = api.post("/v1/jobs", {"medium": name, "phases": PHASES}, expect=422).json
    assert problem["field"] == "medium"


def test_an_image_stays_while_a_job_needs_it(daemon):
    api = daemon.client
    medium = upload(api, BODY)["id"]
    path = f"/v1/media/{medium}"
    spec = {"medium": medium, "phases": PHASES, "walk_time": 100, "clusters": 100}
    ended = api.run(spec)
    job = api.submit({**spec, "clusters": 10**11})
    assert job["id"] in api.delete(path, expect=409).json["detail"]
    api.act(job, "pause")
    api.delete(path, expect=409)
    api.act(job, "cancel")
    api.delete(path, expect=204)
    api.get(path, expect=404)
    assert shelved(daemon) == []

    assert api.job(ended)["result"] == ended["result"]
    api.post(f"/v1/jobs/{ended['id']}/extend", {"clusters": 200}, expect=409)
    upload(api, BODY)
    assert api.wait(api.act(ended, "extend", {"clusters": 200}))["result"]["walks"] == 200


def test_only_its_owner_or_an_admin_deletes_an_image(daemon):
    ann, bob = daemon.add_token("ann"), daemon.add_token("bob")
    viewer, admin = daemon.add_token("wall", "viewer"), daemon.add_token("root", "admin")
    viewer.post("/v1/media", BODY, expect=403)
    for deleter in (ann, admin):
        path = f"/v1/media/{upload(ann, BODY)['id']}"
        assert upload(bob, BODY)["owner"] == viewer.get(path).json["owner"] == "ann"
        bob.delete(path, expect=403)
        deleter.delete(path, expect=204)


def test_a_large_image_gives_its_disk_back(daemon):
    for status in (201, 200):
        reply = daemon.client.post("/v1/media", bytes(17 << 20), shape="17,1024,1024",
                                   expect=status)
    daemon.client.delete(reply.headers["Location"], expect=204)
    assert shelved(daemon) == []

    def held():
        for link in Path(f"/proc/{daemon.process.pid}/fd").iterdir():
            with contextlib.suppress(FileNotFoundError):
                if daemon.data / "media" in link.readlink().parents:
                    return True
        return False

    wait_until(lambda: not held(), "the daemon to close the files")


def test_a_client_that_hangs_up_leaves_nothing(daemon):
    begin_upload(daemon).close()
    wait_until(lambda: shelved(daemon) == [], "the half upload to go")


def test_a_stop_in_mid_upload_leaves_nothing(daemon):
    with begin_upload(daemon):
        daemon.stop()
    assert shelved(daemon) == []


def test_a_crash_keeps_what_was_acknowledged_and_nothing_else(daemon):
    image = upload(daemon.client, BODY)
    (daemon.data / "media" / ("0" * 32)).write_bytes(BODY)  # shelved, but never recorded
    with begin_upload(daemon):
        daemon.kill()
    daemon.start()
    assert shelved(daemon) == [image["id"]]
    assert daemon.client.get("/v1/media").json["media"] == [image]


def test_a_file_that_does_not_fit_the_disk_gets_507(start_daemon):
    daemon = start_daemon(rlimits={resource.RLIMIT_FSIZE: 2 << 20})
    reply = daemon.client.post("/v1/media", bytes(3 << 20), shape="3,1024,1024", expect=507)
    assert "cannot store the image" in reply.json["detail"]
    assert shelved(daemon) == []
    daemon.client.post("/v1/media", BODY, expect=201)


def test_a_lost_file_fails_its_job_and_a_new_upload_mends_it(daemon):
    api = daemon.client
    medium = upload(api, BODY)["id"]
    (daemon.data / "media" / medium).unlink()
    spec = {"medium": medium, "phases": PHASES, "walk_time": 100, "clusters": 100}
    assert medium in api.run(spec, state="failed")["error"]
    api.post("/v1/media", BODY, expect=200)
    assert api.run(spec)["result"]["walks"] == 100
