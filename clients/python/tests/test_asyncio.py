"""What only the asyncio client has: tasks, cancellation and asynchronous sources."""

import asyncio
from contextlib import aclosing

import pytest

from gosrpc import AsyncGosClient, ClosedError
from support import wire
from support.pool import ONE_MACHINE, UNIT, one_to, sequences
from support.programs import output_of


@pytest.fixture
def run(loop, proxy):
    """Runs a test's coroutine on a new scheduler, and checks that closing the client leaves no task behind."""
    async def main(test, **options):
        before = asyncio.all_tasks()
        async with AsyncGosClient(proxy.address, **options) as client:
            await test(await client.open(ONE_MACHINE))
        while left := asyncio.all_tasks() - before:
            await asyncio.wait(left)

    return lambda test, **options: loop.run(main(test, **options))


async def until_sent(proxy, jobs):
    await asyncio.to_thread(proxy.wait_until, lambda: sum(wire.submits(proxy)) == jobs)


def test_concurrent_calls_share_a_request(run, proxy):
    async def test(scheduler):
        assert sequences(await asyncio.gather(*[scheduler.assign(UNIT) for _ in range(1000)])) == one_to(1000)

    run(test)
    assert wire.submits(proxy) == [1000]


def test_updates_keep_their_place_among_jobs(run):
    async def test(scheduler):
        calls = [scheduler.assign(UNIT), scheduler.pause("only"), scheduler.assign_all([UNIT]), scheduler.describe()]
        assigned, paused, [rejection], state = await asyncio.gather(*calls)

        assert (assigned.sequence, paused.load, state.sequence) == (1, 1, 1)
        assert rejection.reason.name == "NO_ELIGIBLE_MACHINE"

    run(test)


def test_cancelling_withdraws_only_jobs_that_were_not_sent(run, proxy):
    async def test(scheduler):
        proxy.hold()
        calls = [scheduler.assign(UNIT), scheduler.assign(UNIT), scheduler.assign_all([UNIT]), scheduler.pause("only")]
        tasks = [asyncio.create_task(call) for call in calls]
        kept = asyncio.create_task(scheduler.assign(UNIT))
        await until_sent(proxy, 1)

        for task in tasks:
            task.cancel()
        await asyncio.wait(tasks)
        proxy.release()

        assert (await kept).sequence == 2

    run(test, max_pending=1)


def test_a_feed_answers_while_its_source_waits_and_ends_when_closed(run):
    async def test(scheduler):
        source = asyncio.Queue()

        async def jobs():
            while True:
                yield await source.get()

        feed = scheduler.feed(jobs())
        for sequence in one_to(3):
            source.put_nowait(UNIT)
            assert (await anext(feed)).sequence == sequence

        await scheduler.close()
        with pytest.raises(ClosedError):
            await anext(feed)

    run(test)


def test_a_feed_answers_while_a_source_that_never_awaits_goes_on(run):
    async def test(scheduler):
        source = (UNIT for _ in range(5_000_000))
        async with aclosing(scheduler.feed(source)) as feed:
            assert (await anext(feed)).sequence == 1
            assert next(source, None) is not None

    run(test, max_pending=10**9)


def test_reconnecting_leaves_no_tasks_behind(run, proxy):
    async def test(scheduler):
        for sequence in one_to(10):
            proxy.cut()
            assert (await scheduler.assign(UNIT)).sequence == sequence

    run(test)


def test_a_cancelled_with_block_does_not_wait_for_answers(run, proxy, monkeypatch):
    monkeypatch.setattr("gosrpc._base.CLOSE_TIMEOUT", 3600)

    async def test(scheduler):
        async def use():
            async with scheduler:
                await scheduler.assign(UNIT)

        proxy.hold()
        task = asyncio.create_task(use())
        await until_sent(proxy, 1)
        task.cancel()
        await asyncio.wait([task])

        assert task.cancelled()

    run(test, answer_timeout=3600)


def test_one_program_may_run_several_loops_and_both_clients_and_need_not_close(server):
    assert output_of(f"""
import asyncio
from gosrpc import AsyncGosClient, GosClient, Job, Machine

async def main():
    blocking = GosClient("{server.address}").open([Machine("only", 1)])
    scheduler = await AsyncGosClient("{server.address}").open([Machine("only", 1)])
    for _ in range(50):
        both = await asyncio.gather(scheduler.assign(Job(1, 1)), asyncio.to_thread(blocking.assign, Job(1, 1)))
    print(*[each.sequence for each in both])

for _ in range(3):
    asyncio.run(main())
""") == "50 50\n" * 3
