"""Carries a ledger's requests and responses over grpc.aio."""

import asyncio
from contextlib import suppress
from typing import Any

from .._exchanges import Waiter
from .._generated import scheduler_pb2 as pb
from .._ledger import Ledger
from .._model import Job
from .._retry import ATTEMPT_ERRORS, Ended, Silent
from .._settings import Settings
from .connections import Connections, discard


class FutureWaiter:
    """Hands an answer to the task that awaits `future`. Cancelling that task cancels the future."""

    __slots__ = ("future",)

    def __init__(self, loop: asyncio.AbstractEventLoop) -> None:
        self.future: asyncio.Future[Any] = loop.create_future()

    def is_withdrawn(self) -> bool:
        return self.future.cancelled()

    def claim(self) -> bool:
        return not self.future.done()

    def answer(self, value: object) -> None:
        if not self.future.done():
            self.future.set_result(value)

    def fail(self, error: Exception) -> None:
        if not self.future.done():
            self.future.set_exception(error)


class Stream:
    """A Schedule stream that outlives its connections. A task runs it until it is closed or fails for good."""

    def __init__(self, settings: Settings, connections: Connections, opening: pb.Open) -> None:
        connections.check_open()
        self.loop = asyncio.get_running_loop()
        opener = FutureWaiter(self.loop)
        self.opened: asyncio.Future[pb.ScheduleResponse] = opener.future
        self.ledger = Ledger(settings, opening, opener)
        self._settings = settings
        self._connections = connections
        self._work = asyncio.Event()
        self._task = self.loop.create_task(self._run(), name="gosrpc-stream")
        self._task.add_done_callback(self._end)
        connections.closers.add(self.close)

    def add(self, item: Job | pb.ScheduleRequest, waiter: Waiter) -> None:
        self.ledger.add(item, waiter)
        self._work.set()

    def add_all(self, jobs: list[Job], waiter: Waiter) -> None:
        self.ledger.add_all(jobs, waiter)
        self._work.set()

    async def close(self, timeout: float | None) -> None:
        self.ledger.start_closing()
        self._work.set()
        try:
            if self.ledger.connected or not self.ledger.finished:
                await asyncio.wait([self._task], timeout=timeout)
        finally:
            self._task.cancel()
            await asyncio.wait([self._task])

    def _end(self, task: asyncio.Task[None]) -> None:
        self._connections.closers.discard(self.close)
        error = None if task.cancelled() else task.exception()
        self.ledger.end(error if isinstance(error, Exception) else None)()

    async def _run(self) -> None:
        while not self.ledger.finished:
            try:
                async with self._connections.lend() as stub:
                    await self._converse(stub.Schedule(metadata=self._settings.endpoint.metadata))
            except ATTEMPT_ERRORS as failure:
                self.ledger.disconnect()
                if not self.ledger.finished:
                    await asyncio.sleep(self.ledger.retry.delay_after(failure))

    async def _converse(self, call: Any) -> None:
        writer = self.loop.create_task(self._write(call))
        reader = self.loop.create_task(self._read(call))
        try:
            while not reader.done():
                if self.ledger.overdue():
                    raise Silent()
                if writer.done() and not writer.cancelled():
                    writer.result()
                self._work.set()  # A heartbeat may be due.
                await asyncio.wait([reader], timeout=self._settings.tick)
            if not reader.cancelled():
                reader.result()
            raise Ended()
        finally:
            discard(writer)
            discard(reader)
            call.cancel()

    async def _write(self, call: Any) -> None:
        # When a write fails, the reader learns why.
        with suppress(asyncio.InvalidStateError, *ATTEMPT_ERRORS):
            await call.write(self.ledger.begin())
            while True:
                self._work.clear()
                if request := self.ledger.next_request():
                    await call.write(request)
                elif self.ledger.finished:
                    await call.done_writing()
                    return
                else:
                    await self._work.wait()

    async def _read(self, call: Any) -> None:
        async for response in call:
            self.ledger.receive(response)()
            if self.ledger.needs_writer:
                self._work.set()
