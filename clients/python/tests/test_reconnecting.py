"""Breaks, silence and giving up, in both clients."""

import itertools
import random
import socket
import time

import pytest

from gosrpc import Job, Machine, UnavailableError, _watch
from support import wire
from support.bridge import in_background
from support.pool import ONE_MACHINE, UNIT, one_to, sequences
from support.proxy import Proxy
from support.server import Server


def test_answers_through_many_cuts_equal_an_undisturbed_schedulers(server, proxy, connect, open_scheduler):
    seeded = random.Random(5)
    machines = [Machine(f"m{index}", grade) for index, grade in enumerate([1, 2, 2, 3, 3, 3])]
    jobs = [Job(seeded.randint(1, 999), seeded.randint(1, 3), id=f"job-{number}") for number in range(20_000)]
    expected = connect(server.address).open(machines).assign_all(jobs)
    scheduler = open_scheduler(connect(proxy.address, max_pending=300), machines)

    proxy.faults.extend(("cut", seeded.randint(0, 80_000)) for _ in range(10))

    assert scheduler.assign_all(jobs) == expected
    assert not proxy.faults


def test_only_what_followed_the_last_checkpoint_is_sent_again(proxy, connect):
    scheduler = connect(proxy.address).open(ONE_MACHINE)
    scheduler.assign_all([UNIT] * 5000)
    scheduler.checkpoint()
    scheduler.assign_all([UNIT] * 3)

    proxy.cut()
    proxy.wait_until(lambda: proxy.accepted == 2)

    assert scheduler.assign(UNIT).sequence == 5004
    assert wire.submits(proxy) == [3, 1]


def test_a_stream_moves_on_when_its_server_shuts_down(tmp_path, connect, open_scheduler):
    with Server(tmp_path) as server, Proxy(server) as proxy:
        scheduler = open_scheduler(connect(proxy.address), ONE_MACHINE)
        scheduler.assign(UNIT)

        server.process.terminate()
        server.process.wait()
        waiting = in_background(scheduler.assign, UNIT)
        server.replace()

        assert waiting().sequence == 2


def test_giving_up_fails_waiting_and_later_calls_with_the_cause(proxy, connect):
    scheduler = connect(proxy.address, give_up_after=0.3).open(ONE_MACHINE)
    proxy.hold()
    waiting = [in_background(scheduler.assign, UNIT), in_background(list, scheduler.feed([UNIT]))]
    proxy.wait_until(lambda: sum(wire.submits(proxy)) == 2)

    proxy.go_down()

    for call in [*waiting, scheduler.describe]:
        with pytest.raises(UnavailableError, match=f"gave up on {proxy.address}"):
            call()


def test_reopening_without_an_answer_is_not_progress(proxy, connect):
    scheduler = connect(proxy.address, give_up_after=0.5).open(ONE_MACHINE)
    # Enough bytes for each open's answer, but never for the jobs'.
    proxy.faults.extend([("cut", 2000)] * 1000)

    with pytest.raises(UnavailableError):
        scheduler.assign_all([UNIT] * 1000)


def test_progress_restarts_the_give_up_clock(proxy, connect):
    scheduler = connect(proxy.address, give_up_after=0.001).open(ONE_MACHINE)

    for sequence in one_to(5):
        proxy.cut()
        assert scheduler.assign(UNIT).sequence == sequence


@pytest.mark.parametrize("listening", [False, True], ids=["refused", "mute"])
def test_a_wrong_address_fails_by_name_long_before_the_give_up_time(connect, listening):
    with socket.socket() as unused:
        unused.bind(("127.0.0.1", 0))
        if listening:
            unused.listen()
        address = f"127.0.0.1:{unused.getsockname()[1]}"
        client = connect(address, give_up_after=3600)
        calls = [lambda: client.open(ONE_MACHINE), lambda: client.get("any"), lambda: next(client.watch("any"))]

        for outcome in [in_background(call) for call in calls]:
            with pytest.raises(UnavailableError, match=f"gave up on {address}"):
                outcome()


def test_an_idle_stream_sends_heartbeats(proxy, connect, open_scheduler):
    scheduler = open_scheduler(connect(proxy.address, heartbeat_interval=0.05), ONE_MACHINE)

    proxy.wait_until(lambda: wire.submits(proxy)[:3] == [0, 0, 0])

    assert scheduler.assign(UNIT).sequence == 1


def test_a_silent_server_is_left_for_a_new_connection(proxy, connect, open_scheduler):
    scheduler = open_scheduler(connect(proxy.address, answer_timeout=2), ONE_MACHINE)
    scheduler.assign(UNIT)

    proxy.hold()

    assert sequences(scheduler.assign_all([UNIT] * 2)) == [2, 3]


def test_an_idle_stream_notices_a_silent_server(proxy, connect):
    scheduler = connect(proxy.address, heartbeat_interval=0.05, answer_timeout=2).open(ONE_MACHINE)
    accepted = proxy.accepted

    proxy.hold()

    proxy.wait_until(lambda: proxy.accepted > accepted)
    assert scheduler.assign(UNIT).sequence == 1


def test_a_call_and_a_watch_notice_a_silent_server(server, proxy, connect, name, monkeypatch):
    monkeypatch.setattr(_watch, "SERVER_HEARTBEAT_SECONDS", 0)
    client = connect(proxy.address, answer_timeout=2)
    client.create(name, ONE_MACHINE)
    producer = connect(server.address).open_shared(name)
    producer.assign(UNIT)
    watch = client.watch(name)
    next(watch)

    proxy.hold()
    producer.assign(UNIT)

    assert client.get(name).sequence == 2
    assert next(watch).assignment.sequence == 2


def test_a_slow_reader_of_a_watch_is_not_taken_for_a_silent_server(proxy, connect, name, monkeypatch):
    monkeypatch.setattr(_watch, "SERVER_HEARTBEAT_SECONDS", 0)
    client = connect(proxy.address, answer_timeout=2)
    client.create(name, ONE_MACHINE)
    producer = client.open_shared(name)
    producer.assign(UNIT)
    watch = client.watch(name)
    next(watch)
    producer.assign_all([UNIT] * 2)
    accepted = proxy.accepted

    time.sleep(3)  # The reader's slowness is the subject.

    assert [placed.assignment.sequence for placed in itertools.islice(watch, 2)] == [2, 3]
    assert proxy.accepted == accepted
