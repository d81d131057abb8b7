"""Closing, in both clients."""

import pytest

from gosrpc import ClosedError
from support import wire
from support.bridge import in_background
from support.pool import ONE_MACHINE, UNIT, one_to, sequences


def wait_until_closing(scheduler):
    """Nothing else tells that a close on another thread has begun."""
    with pytest.raises(ClosedError):
        while True:
            scheduler.assign_all([])


@pytest.mark.parametrize("closed", ["scheduler", "client"])
def test_close_waits_for_outstanding_answers_even_through_a_break(proxy, connect, closed):
    client = connect(proxy.address, max_pending=10)
    scheduler = client.open(ONE_MACHINE)
    proxy.hold()
    waiting = in_background(scheduler.assign_all, [UNIT] * 25)
    proxy.wait_until(lambda: wire.submits(proxy))

    closing = in_background((client if closed == "client" else scheduler).close, None)
    wait_until_closing(scheduler)
    proxy.cut()

    closing()
    assert sequences(waiting()) == one_to(25)


def test_close_frees_callers_when_the_server_is_silent(proxy, connect):
    scheduler = connect(proxy.address, answer_timeout=3600).open(ONE_MACHINE)
    proxy.hold()
    waiting = [
        in_background(scheduler.assign, UNIT),
        in_background(scheduler.assign_all, [UNIT]),
        in_background(list, scheduler.feed([UNIT])),
        in_background(scheduler.describe),
    ]
    proxy.wait_until(lambda: sum(wire.submits(proxy)) == 3)

    scheduler.close(0.1)

    for outcome in waiting:
        with pytest.raises(ClosedError):
            outcome()


@pytest.mark.parametrize("trouble", ["hold", "go_down"])
def test_closing_the_client_frees_every_kind_of_call(proxy, connect, name, trouble):
    client = connect(proxy.address, give_up_after=3600, answer_timeout=3600)
    client.create(name, ONE_MACHINE)
    scheduler = client.open_shared(name)
    scheduler.assign(UNIT)
    watch = client.watch(name)
    next(watch)
    getattr(proxy, trouble)()
    proxy.refusing = True
    accepted = proxy.accepted
    calls = [(next, watch), (client.get, name), (scheduler.describe,), (client.open, ONE_MACHINE)]
    waiting = [in_background(*call) for call in calls]
    proxy.wait_until(lambda: proxy.accepted >= accepted + 4)

    client.close(0)

    for outcome in waiting:
        with pytest.raises(ClosedError):
            outcome()


def test_with_closes_and_later_calls_say_so(server, connect):
    with connect(server.address) as client:
        with client.open(ONE_MACHINE) as first:
            first.assign(UNIT)
        with pytest.raises(ClosedError, match="the scheduler is closed"):
            first.assign(UNIT)
        second = client.open(ONE_MACHINE)

    for call in (
        second.describe,
        lambda: next(second.feed([UNIT])),
        lambda: client.open(ONE_MACHINE),
        lambda: client.get("any"),
        lambda: next(client.watch("any")),
    ):
        with pytest.raises(ClosedError):
            call()


def test_an_idle_scheduler_closes_while_its_server_is_away(proxy, connect):
    scheduler = connect(proxy.address, give_up_after=3600).open(ONE_MACHINE)
    proxy.go_down()
    proxy.wait_until(lambda: proxy.accepted > 1)

    in_background(scheduler.close, None)()

    with pytest.raises(ClosedError):
        scheduler.assign(UNIT)


@pytest.mark.parametrize("closed", ["scheduler", "client"])
def test_close_does_not_wait_for_a_silent_server_that_owes_nothing(proxy, connect, closed):
    client = connect(proxy.address, answer_timeout=3600)
    scheduler = client.open(ONE_MACHINE)
    scheduler.assign(UNIT)
    proxy.hold()

    in_background((client if closed == "client" else scheduler).close, None)()

    with pytest.raises(ClosedError):
        scheduler.assign(UNIT)


def test_one_client_holds_more_than_a_hundred_schedulers(server, connect):
    with connect(server.address) as client:
        schedulers = [client.open(ONE_MACHINE) for _ in range(110)]

        assert sequences(scheduler.assign(UNIT) for scheduler in schedulers) == [1] * 110
