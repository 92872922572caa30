"""Long polls: what ends their wait, and that they are never left behind.

Each poll asks for far longer than the tests' deadline, so a reply shows that it was woken.
"""

import pytest

from harness import ENDLESS, SMALL, wait_until, wire

WAITING = "percwalk_http_polls_waiting"


@pytest.fixture
def paused(daemon):
    """The path of a job that will not change by itself."""
    job = daemon.client.submit(ENDLESS)
    daemon.client.act(job, "pause")
    return f"/v1/jobs/{job['id']}"


def hold(api, *targets):
    """Connections with a poll waiting on each."""
    connections = [wire.send(api, wire.head("GET", target)) for target in targets]
    wait_until(lambda: wire.metric(api, WAITING) == len(targets), "the polls to wait")
    return connections


def test_a_poll_ends_at_its_time_with_things_as_they_are(daemon, paused):
    assert daemon.client.get(paused, wait=0.05, expect=200).json["state"] == "paused"
    assert daemon.client.get(paused + "/series", after=10**6, wait=0.05, expect=200).json == []


def test_the_end_of_a_job_wakes_its_polls_alone(daemon, paused):
    api = daemon.client
    job, series, times = hold(api, f"{paused}?wait=1e9", f"{paused}/series?after=1e6&wait=900",
                              f"{paused}/times?wait=900")
    api.run(SMALL)
    api.post(paused + "/resume", expect=200)
    assert wire.metric(api, WAITING) == 3
    api.post(paused + "/cancel", expect=200)
    assert wire.receive(job).json["state"] == "cancelled"
    assert wire.receive(series).json == []
    assert wire.receive(times).status == 200

    job.sendall(wire.head("GET", f"{paused}?wait=900"))
    assert wire.receive(job).json["state"] == "cancelled"


def test_new_rows_wake_a_poll(daemon, paused):
    api = daemon.client
    known = len(api.get(paused + "/series").json)
    poll, = hold(api, f"{paused}/series?after={known}&wait=900")
    api.post(paused + "/resume", expect=200)
    assert wire.receive(poll).json[0]["seq"] == known + 1


def test_the_end_of_a_study_wakes_its_poll(daemon):
    api = daemon.client
    study = api.post("/v1/studies", {"spec": ENDLESS, "vary": {"p": [0.7, 0.8]}}, expect=201).json
    poll, = hold(api, f"/v1/studies/{study['id']}?wait=900")
    api.act(study["jobs"][0], "cancel")
    assert wire.metric(api, WAITING) == 1
    api.act(study["jobs"][1], "cancel")
    assert wire.receive(poll).json["state"] == "cancelled"


def test_polls_are_capped_and_one_that_hangs_up_frees_its_place(start_daemon):
    api = start_daemon("--max-waiting", 2).client
    path = api.post("/v1/jobs", ENDLESS).headers["Location"]
    api.post(path + "/pause", expect=200)
    polls = hold(api, f"{path}?wait=900", f"{path}?wait=900")
    assert "2 polls" in api.get(path, wait=900, expect=429).json["detail"]
    api.get(path, expect=200)
    polls[0].sendall(b"GET")  # bytes that nobody reads must not hide the hang-up
    polls[0].close()
    wait_until(lambda: wire.metric(api, WAITING) == 1, "the hang-up to be seen")
    api.get(path, wait=0.01, expect=200)


def test_a_poll_outlasts_the_timeout_for_slow_clients(start_daemon):
    api = start_daemon("--client-timeout", 1).client
    job = api.submit(ENDLESS)
    api.act(job, "pause")
    assert api.job(job, wait=1.5)["state"] == "paused"


def test_sigterm_answers_every_poll(daemon, paused):
    polls = hold(daemon.client, *[f"{paused}?wait=900"] * 300)
    daemon.stop()
    for poll in polls:
        with poll:
            assert wire.receive(poll).json["state"] == "paused"


def test_a_client_with_every_poll_gives_way_to_another(start_daemon):
    daemon = start_daemon("--max-waiting", 4)
    ada, bob = daemon.add_token("ada"), daemon.add_token("bob")
    job = ada.submit(ENDLESS)
    ada.act(job, "pause")
    path = f"/v1/jobs/{job['id']}"

    def poll(client):
        return wire.send(client, wire.head("GET", f"{path}?wait=900",
                                           Authorization=f"Bearer {client.token}"))

    polls = []
    for count in range(1, 5):
        polls.append(poll(ada))
        wait_until(lambda: wire.metric(ada, WAITING) == count, "the poll to wait")
    for _ in range(2):
        polls.insert(0, poll(bob))
        refusal = wire.receive(polls.pop())
        assert refusal.status == 429 and "gave way" in refusal.json["detail"]
    for client in ada, bob:
        client.get(path, wait=900, expect=429)
    ada.act(job, "cancel")
    assert [wire.receive(each).json["state"] for each in polls] == ["cancelled"] * 4
