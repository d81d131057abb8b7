"""The meeting point of many jobs' producer, the stream, and the consumer of their decisions."""

import asyncio
import threading
from collections import deque
from collections.abc import Iterator
from typing import Generic, TypeVar

from ._model import Decision

Event = TypeVar("Event", asyncio.Event, threading.Event)


class Feed(Generic[Event]):
    """One waiter for a series of jobs. Each field has a single writer, so threads need no lock."""

    def __init__(self, event: type[Event], window: int) -> None:
        self.news: Event = event()
        """Wakes the consumer."""
        self.room: Event = event()
        """Wakes the producer."""
        self.submitted = 0
        self.stopped = False
        self._window = window
        self._consumed = 0
        self._ready: deque[Decision] = deque()
        self._source_ended = False
        self._source_error: BaseException | None = None
        self._stream_error: Exception | None = None

    def is_withdrawn(self) -> bool:
        return self.stopped

    def claim(self) -> bool:
        return not self.stopped

    def answer(self, decision: Decision) -> None:
        self._ready.append(decision)
        if not self.news.is_set():
            self.news.set()

    def fail(self, error: Exception) -> None:
        self._stream_error = error
        self.news.set()

    def must_wait(self) -> bool:
        """Whether the producer is a whole window ahead of the consumer, and must wait for `room`."""
        if self.submitted - self._consumed < self._window:
            return False
        self.room.clear()
        # The consumer may have caught up or left just before the line above.
        return self.submitted - self._consumed >= self._window and not self.stopped

    def end_source(self, error: BaseException | None = None) -> None:
        self._source_error = error
        self._source_ended = True
        self.news.set()

    def take(self) -> Iterator[Decision]:
        """Yields the decisions that have come."""
        self.news.clear()
        while self._ready:
            self._consumed += 1
            # Waiting for half a window spares the producer a wake-up for each job.
            if not self.room.is_set() and self.submitted - self._consumed <= self._window // 2:
                self.room.set()
            yield self._ready.popleft()

    def is_over(self) -> bool:
        """Whether every decision has been taken. An error is raised only after the decisions that preceded it."""
        if self._source_ended and self._consumed == self.submitted:
            if self._source_error:
                raise self._source_error
            return True
        if self._stream_error and not self._ready:
            raise self._stream_error
        return False

    def stop(self) -> None:
        """Withdraws the jobs not yet sent, and lets the producer go."""
        self.stopped = True
        self.room.set()
