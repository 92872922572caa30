"""GET /v1/jobs/{id}/walk replays the very walks that the job counted."""

import itertools
import select

from harness import DEADLINE, SMALL, wire


def walk(api, job, expect=200, **query):
    return api.get(f"/v1/jobs/{job['id']}/walk", expect=expect, **query).json


def test_the_pictures_add_up_to_the_result(api):
    job = api.run({"dimension": 3, "walk_time": 300, "clusters": 3, "sets": 2, "seed": 5})
    pictures = [walk(api, job, set=s, cluster=c) for s, c in itertools.product((1, 2), (1, 2, 3))]
    assert all(picture["complete"] for picture in pictures)
    assert sum(picture["sites"] for picture in pictures) == round(6 * job["result"]["mean_sites"])


def test_each_new_site_touches_an_earlier_one(api):
    picture = walk(api, api.run({**SMALL, "walk_time": 2000, "clusters": 1}))
    sites = list(zip(*picture["coordinates"]))
    assert sites[0] == (0, 0) and len(set(sites)) == picture["sites"] > 10
    assert picture["first_visit"] == sorted(picture["first_visit"])
    for count, (x, y) in enumerate(sites[1:], 1):
        assert {(x + 1, y), (x - 1, y), (x, y + 1), (x, y - 1)} & set(sites[:count])


def test_the_longest_walk_is_cut_short(api):
    job = api.submit({"dimension": 3, "p": 1, "walk_time": 1e12, "clusters": 1})
    api.act(job, "cancel")
    picture = walk(api, job, sites=500)
    assert not picture["complete"] and picture["sites"] == 500 and picture["time"] < 1e12


def test_an_automatic_walk_time_is_the_one_found(api):
    job = api.run({"dimension": 2, "p": 0.9, "walk_time": "auto", "clusters": 100, "seed": 1})
    assert walk(api, job)["walk_time"] == job["result"]["walk_time"]


def test_two_components_have_no_picture(api):
    assert "r = 0" in walk(api, api.run({**SMALL, "r": 0.5}), expect=409)["detail"]


def test_replays_are_capped_and_outlive_neither_clients_nor_the_daemon(daemon):
    """A walk on a line sees few sites, so each of these replays takes all its time."""
    api = daemon.client
    job = api.submit({"dimension": 1, "p": 1, "walk_time": 1e12, "clusters": 20})
    api.act(job, "cancel")
    clients = [api.connect() for _ in range(20)]
    for number, client in enumerate(clients, 1):
        client.sendall(wire.head("GET", f"/v1/jobs/{job['id']}/walk?sites=2e5&cluster={number}"))
    refused = select.select(clients, [], [], DEADLINE)[0][0]
    assert wire.receive(refused).status == 429
    for client in clients[::2]:
        client.close()
    daemon.stop()
