"""The channels of one blocking client."""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from time import monotonic
from typing import Any, Protocol

import grpc

from .._errors import ClosedError
from .._generated.scheduler_pb2_grpc import SchedulerServiceStub
from .._retry import Silent
from .._settings import Settings


class Closable(Protocol):
    def start_closing(self) -> None:
        ...

    def close(self, timeout: float | None) -> None:
        ...


class Link:
    """A channel lent to one call. It is cut if the server stays silent past `deadline`, or while `overdue` holds."""

    def __init__(self, channel: Any) -> None:
        self.stub: Any = SchedulerServiceStub(channel)
        self.deadline = float("inf")
        self.overdue: Callable[[], bool] = lambda: monotonic() > self.deadline
        self.is_cut = False
        self._channel = channel

    def cut(self) -> None:
        """Closes the channel, which frees the thread that is blocked on it."""
        self.is_cut = True
        self._channel.close()


class Connections:
    """Lends each call a channel to itself, so that a failed connection can be dropped without harm to others."""

    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        # Reentrant, because the garbage collector may close an abandoned watch on a thread that holds it.
        self._lock = threading.RLock()
        self._closed = threading.Event()
        self._released = threading.Event()
        self._streams: set[Closable] = set()
        self._lent: set[Link] = set()
        self._spare: Link | None = None
        self._watchdog: threading.Thread | None = None

    def check_open(self) -> None:
        if self._closed.is_set():
            raise ClosedError("the client is closed") from None

    def sleep(self, seconds: float) -> None:
        self._closed.wait(seconds)

    def adopt(self, stream: Closable) -> None:
        with self._lock:
            self.check_open()
            self._streams.add(stream)

    def forget(self, stream: Closable) -> None:
        with self._lock:
            self._streams.discard(stream)

    @contextmanager
    def lend(self, *, reuse: bool = False) -> Iterator[Link]:
        """With `reuse`, a channel that served well is kept for the next call."""
        link = self._take(reuse)
        served_well = False
        try:
            yield link
            served_well = True
        # A call that starts on a closed channel raises ValueError.
        except (grpc.RpcError, ValueError):
            if link.is_cut:
                raise Silent() from None
            raise
        finally:
            self._give_back(link, reuse and served_well)

    def close(self, timeout: float | None) -> None:
        with self._lock:
            self._closed.set()
            streams = list(self._streams)
        deadline = None if timeout is None else monotonic() + timeout
        try:
            for stream in streams:
                stream.start_closing()
            for stream in streams:
                stream.close(None if deadline is None else max(0, deadline - monotonic()))
        finally:
            # Ctrl-C may have ended the wait above.
            for stream in streams:
                stream.close(0)
            self._release()

    def _take(self, reuse: bool) -> Link:
        with self._lock:
            if self._released.is_set():
                self.check_open()
            if reuse and self._spare:
                link, self._spare = self._spare, None
            else:
                link = Link(self._settings.endpoint.channel(grpc))
            self._lent.add(link)
            if not self._watchdog:
                self._watchdog = threading.Thread(target=self._cut_silent_links, name="gosrpc-watchdog", daemon=True)
                self._watchdog.start()
            return link

    def _give_back(self, link: Link, keep: bool) -> None:
        with self._lock:
            self._lent.discard(link)
            if keep and not self._spare and not self._released.is_set():
                self._spare = link
                return
        link.cut()

    def _release(self) -> None:
        with self._lock:
            self._released.set()
            links = [*self._lent, *([self._spare] if self._spare else [])]
            watchdog = self._watchdog
        for link in links:
            link.cut()
        if watchdog:
            watchdog.join()

    def _cut_silent_links(self) -> None:
        while not self._released.wait(self._settings.tick):
            with self._lock:
                links = list(self._lent)
                if not links:
                    self._watchdog = None
                    return
            for link in links:
                if link.overdue():
                    link.cut()
