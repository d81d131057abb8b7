"""What only the blocking client has: futures, threads and Ctrl-C."""

import math
import queue
import signal
import threading

import pytest

from gosrpc import ClosedError, GosClient, Job, RejectedError
from support import wire
from support.bridge import in_background
from support.pool import ONE_MACHINE, UNIT, one_to, sequences
from support.programs import output_of, running
from support.server import PATIENCE


@pytest.fixture
def narrow(proxy):
    """A scheduler that has at most two jobs unanswered."""
    with GosClient(proxy.address, max_pending=2) as client:
        yield client.open(ONE_MACHINE)


def test_submitted_jobs_share_requests_and_are_answered_before_close_returns(proxy):
    with GosClient(proxy.address) as client:
        scheduler = client.open(ONE_MACHINE)
        futures = [scheduler.submit(UNIT) for _ in range(5000)]
        rejected = scheduler.submit(Job(0, 1))
        scheduler.close(None)

    assert sequences(future.result(0) for future in futures) == one_to(5000)
    assert isinstance(rejected.exception(0), RejectedError)
    assert len(wire.submits(proxy)) < 2500


def test_submit_blocks_until_there_is_room(proxy, narrow):
    proxy.hold()
    earlier = [narrow.submit(UNIT), narrow.submit(UNIT)]
    released = threading.Event()
    third = in_background(lambda: (narrow.submit(UNIT), released.is_set()))
    proxy.wait_until(lambda: sum(wire.submits(proxy)) == 2)

    released.set()
    proxy.release()

    future, returned_after_release = third()
    assert returned_after_release
    assert sequences(each.result(PATIENCE) for each in [*earlier, future]) == [1, 2, 3]


def test_close_frees_a_submit_that_waits_for_room(proxy, narrow):
    proxy.hold()
    futures = []
    flood = in_background(lambda: [futures.append(narrow.submit(UNIT)) for _ in range(3)])
    proxy.wait_until(lambda: sum(wire.submits(proxy)) == 2)

    narrow.close(0)

    with pytest.raises(ClosedError):
        flood()
    assert [type(future.exception(0)) for future in futures] == [ClosedError] * 2


def test_a_timeout_withdraws_only_a_job_that_was_not_sent(proxy, narrow):
    proxy.hold()
    sent = narrow.submit(UNIT)
    with pytest.raises(TimeoutError, match="was sent and may still be placed"):
        narrow.assign(UNIT, timeout=2)
    with pytest.raises(TimeoutError, match="was not sent"):
        narrow.assign(UNIT, timeout=0.05)

    assert not sent.cancel()
    proxy.release()

    assert narrow.assign(UNIT).sequence == 3


def test_withdrawn_jobs_do_not_pile_up_while_the_server_is_away(proxy):
    with GosClient(proxy.address, max_pending=2, give_up_after=math.inf) as client:
        scheduler = client.open(ONE_MACHINE)
        proxy.go_down()
        proxy.wait_until(lambda: proxy.accepted > 1)

        cancelled = in_background(lambda: [scheduler.submit(UNIT).cancel() for _ in range(5)])

        assert cancelled() == [True] * 5
        proxy.refusing = False
        assert scheduler.assign(UNIT).sequence == 1


def test_a_callback_may_submit_but_not_wait(proxy, narrow):
    outcomes = queue.SimpleQueue()

    def callback(_):
        futures = [narrow.submit(UNIT) for _ in range(3)]
        with pytest.raises(RuntimeError, match="must not wait"):
            narrow.assign(UNIT)
        outcomes.put(futures)

    proxy.hold()
    narrow.submit(UNIT).add_done_callback(callback)
    proxy.release()

    assert sequences(future.result(PATIENCE) for future in outcomes.get(timeout=PATIENCE)) == [2, 3, 4]


def test_a_feed_answers_while_its_source_blocks_and_ends_when_closed(narrow):
    source = queue.SimpleQueue()
    feed = narrow.feed(iter(source.get, None))
    for sequence in one_to(3):
        source.put(UNIT)
        assert in_background(next, feed)().sequence == sequence
    waiting = in_background(next, feed)

    narrow.close()

    with pytest.raises(ClosedError):
        waiting()
    source.put(None)


def test_reconnecting_leaves_no_threads_behind(proxy, name):
    before = set(threading.enumerate())

    def new_threads():
        return {each for each in threading.enumerate() if each not in before and not each.name.startswith("test-")}

    with GosClient(proxy.address) as client:
        client.create(name, ONE_MACHINE)
        scheduler = client.open_shared(name)
        watch = client.watch(name)
        for sequence in one_to(20):
            earlier = new_threads()
            proxy.cut()
            assert sequences(scheduler.feed([UNIT])) == [next(watch).assignment.sequence] == [sequence]
            # Only the client's own threads outlive a connection.
            assert_all_end(each for each in earlier if each.name not in ("gosrpc-stream", "gosrpc-watchdog"))
        assert sorted(each.name for each in earlier & new_threads()) == ["gosrpc-stream", "gosrpc-watchdog"]

    assert_all_end(new_threads())


def assert_all_end(threads):
    for thread in threads:
        thread.join(PATIENCE)
        assert not thread.is_alive(), thread


@pytest.mark.parametrize("call", [
    "scheduler.assign(Job(1, 1))",
    "[scheduler.submit(Job(1, 1)) for _ in range(3)]",
    "scheduler.assign_all([Job(1, 1)])",
    "list(scheduler.feed([Job(1, 1)]))",
    "scheduler.submit(Job(1, 1)); scheduler.close(None)",
    "scheduler.submit(Job(1, 1)); next(client.watch(scheduler.name, after_sequence=1, machine='idle'))",
])
def test_ctrl_c_frees_a_blocked_caller_and_ends_the_program(proxy, name, call):
    text = f"""
import signal, sys
from gosrpc import GosClient, Job, Machine
signal.signal(signal.SIGINT, signal.default_int_handler)
with GosClient(sys.argv[1], max_pending=1, answer_timeout=3600) as client:
    client.create(sys.argv[2], [Machine("busy", 1), Machine("idle", 2)])
    with client.open_shared(sys.argv[2]) as scheduler:
        scheduler.assign(Job(1, 1))
        print(flush=True)
        # The hardest case, made certain: the signal goes to another thread, and wakes no wait on this one.
        signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
        input()
        {call}
"""
    with running(text, proxy.address, name) as program:
        in_background(program.stdout.readline)()
        proxy.hold()
        accepted = proxy.accepted
        print(file=program.stdin, flush=True)
        proxy.wait_until(lambda: proxy.accepted > accepted if "watch" in call else wire.submits(proxy) == [1, 1])

        program.send_signal(signal.SIGINT)

        assert program.communicate(timeout=PATIENCE)[1].endswith("KeyboardInterrupt\n")


def test_a_program_that_never_closes_its_client_still_ends_cleanly(server):
    assert output_of(f"""
from gosrpc import GosClient, Job, Machine
print(GosClient("{server.address}").open([Machine("only", 1)]).assign(Job(1, 1)).machine)
""") == "only\n"
