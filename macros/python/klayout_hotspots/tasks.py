"""Coroutines on Qt's event loop. Python threads starve in KLayout, and asyncio would need a loop of its own."""
from __future__ import annotations

import time
from typing import Any, AsyncIterator, Callable, Coroutine, Generator, Generic, Iterable, TypeVar, cast

import pya

T = TypeVar("T")

SLICE_S = 0.02


class Cancelled(BaseException):
    """Raised in a cancelled task, where it waits."""


class Future(Generic[T]):
    """Only the first `resolve` or `reject` counts."""

    def __init__(self) -> None:
        self.done = False
        self.value: T | None = None
        self.error: BaseException | None = None
        self._listeners: list[Callable[[], None]] = []

    def resolve(self, value: T) -> None:
        self._settle(value, None)

    def reject(self, error: BaseException) -> None:
        self._settle(None, error)

    def when_done(self, listener: Callable[[], None]) -> None:
        if self.done:
            listener()
        else:
            self._listeners.append(listener)

    def _settle(self, value: T | None, error: BaseException | None) -> None:
        if self.done:
            return
        self.done, self.value, self.error = True, value, error
        while self._listeners:
            self._listeners.pop(0)()

    def __await__(self) -> Generator[Future[T], None, T]:
        # A future yields even if it is done, so that a run of ready answers cannot hold up the interface.
        yield self
        if self.error is not None:
            raise self.error
        return cast(T, self.value)


class _Scheduler:
    """Runs callbacks from one timer, and never one inside another: KLayout's long calls process events."""

    def __init__(self) -> None:
        self._due: list[tuple[float, Callable[[], object]]] = []
        self._running = False
        self._timer = pya.QTimer()
        self._timer.setSingleShot(True)
        self._timer.timeout = self._run_next

    def call_later(self, seconds: float, callback: Callable[[], object]) -> None:
        self._due.append((time.monotonic() + seconds, callback))
        self._due.sort(key=lambda entry: entry[0])
        self._arm()

    def _arm(self) -> None:
        if self._due and not self._running:
            self._timer.start(max(0, round(1000 * (self._due[0][0] - time.monotonic()))))

    def _run_next(self) -> None:
        self._running = True
        try:
            self._due.pop(0)[1]()
        finally:
            self._running = False
            self._arm()


call_later = _Scheduler().call_later


class Task:
    """Runs a coroutine, which is expected to report its own failures."""

    def __init__(self, coroutine: Coroutine[Future[Any], None, None]) -> None:
        self.done = False
        self._coroutine = coroutine
        self._started = False
        self._cancelling = False
        self._awaited: Future[Any] | None = None
        call_later(0, self._step)

    def cancel(self) -> None:
        self._cancelling = True
        self._wake(self._awaited)

    def _wake(self, future: Future[Any] | None) -> None:
        if future is not None and future is self._awaited:
            self._awaited = None
            call_later(0, self._step)

    def _step(self) -> None:
        try:
            # A coroutine that has not started would not run its handlers.
            if self._cancelling and self._started:
                self._cancelling = False
                future = self._coroutine.throw(Cancelled())
            else:
                self._started = True
                future = self._coroutine.send(None)
        except BaseException as end:
            self.done = True
            if isinstance(end, (StopIteration, Cancelled)):
                return
            raise
        self._awaited = future
        if self._cancelling:
            self._wake(future)
        else:
            future.when_done(lambda: self._wake(future))


def sleep(seconds: float) -> Future[None]:
    future: Future[None] = Future()
    call_later(seconds, lambda: future.resolve(None))
    return future


def settles_within(future: Future[Any], seconds: float) -> Future[bool]:
    is_in_time: Future[bool] = Future()
    future.when_done(lambda: is_in_time.resolve(True))
    call_later(seconds, lambda: is_in_time.resolve(False))
    return is_in_time


async def in_slices(items: Iterable[T], still_valid: Callable[[], bool] = lambda: True) -> AsyncIterator[T]:
    """Lets the interface run now and then. It ends early if the user has meanwhile destroyed what it iterates."""
    began = time.monotonic()
    for item in items:
        yield item
        if time.monotonic() - began > SLICE_S:
            await sleep(0)
            if not still_valid():
                return
            began = time.monotonic()
