"""The one job that may run at a time: its place in the status bar, Stop, and its failure."""
from __future__ import annotations

from typing import Awaitable, Callable, NamedTuple

from . import dialogs
from .problem import Problem
from .status import Status
from .tasks import Cancelled, Task, sleep


class JobMessages(NamedTuple):
    running: str
    failed: str
    failed_status: str
    stopped: str


class Jobs:
    def __init__(self, on_busy: Callable[[bool], None]) -> None:
        self.status = Status(self.stop)
        self._on_busy = on_busy
        self._running: tuple[Task, JobMessages] | None = None
        self._why_stopped: str | None = None

    def prepare_to_start(self) -> bool:
        """Closes the last job's message. If that job still runs, it tells the user so and gives False."""
        if self._running is not None:
            dialogs.show_message(self._running[1].running, "Wait for it, or end it with Stop in the status bar.")
            return False
        dialogs.dismiss(dialogs.MESSAGE)
        return True

    def start(self, messages: JobMessages, cell_name: str, work: Callable[[], Awaitable[None]]) -> Task:
        self.status.working(f"sending {cell_name}")
        self._on_busy(True)
        task = Task(self._run(messages, work))
        self._running = task, messages
        return task

    def start_from_form(self, messages: JobMessages, cell_name: str, work: Callable[[], Awaitable[None]]) -> None:
        """A job may have begun while the form was open."""
        if not self.prepare_to_start():
            raise Problem("Try again when the running job has ended.")
        self.start(messages, cell_name, work)

    def stop(self, why: str | None = None) -> None:
        if self._running is not None:
            self._why_stopped = why
            self._running[0].cancel()

    def fail(self, messages: JobMessages, error: Exception) -> None:
        def explain() -> None:
            dialogs.show_failure(messages.failed, error)

        self.status.finished(messages.failed_status, explain)
        explain()

    async def _run(self, messages: JobMessages, work: Callable[[], Awaitable[None]]) -> None:
        try:
            # KLayout's own writing holds the interface, so the status bar is drawn first.
            await sleep(0.02)
            await work()
        except Cancelled:
            self.fail(messages, Problem(self._why_stopped or messages.stopped))
        except Exception as error:
            self.fail(messages, error)
        finally:
            self._running = None
            self._on_busy(False)
