"""The marker databases of ours in views: from the plugin's scans, or opened by the user. Others are never touched."""
from __future__ import annotations

import contextlib
import tempfile
from typing import IO, Any, AsyncIterator, Callable, NamedTuple

from . import database_file
from .connection import Connection, Json
from .marker_file import write_items
from .origin import Origin, origin_of, record_of
from .problem import Problem
from .review_marks import Marks, write_marks
from .settings import Settings
from .target import Target

CLOSED = "The layout was closed during the scan.\n\nOpen it, and scan again."


class Result(NamedTuple):
    target: Target
    database: Any
    # It changes if the browser's Reload finds another run in the database's file.
    record: str | None
    # The file that a new version of the database is written to.
    path: str
    # The layers, process, deck and model that were asked for.
    choices: Json
    pitches_nm: dict[str, float]
    # Of a database that the user has opened. The fields below are a scan's.
    origin: Origin | None = None
    # The engine's JSON, which it wants back for Scan visible area.
    report: IO[bytes] | None = None
    # The notes that the user has been shown.
    notes: tuple[str, ...] = ()
    # The detectors that may have markers here. Only the engine reads them.
    detectors: tuple[Json, ...] = ()
    fixable_kinds: tuple[str, ...] = ()

    def position(self) -> int | None:
        """The database's index in the view, or None once the user has unloaded it."""
        if not self.target.is_open():
            return None
        view = self.target.view
        return next((index for index in range(view.num_rdbs()) if view.rdb(index) is self.database), None)

    def simulator_params(self) -> Json:
        """For `contours` and `fix`."""
        if self.origin is None:
            return self.choices
        given = Settings.load().as_params() if self.origin.needs_files() else {}
        return {"record": self.record, **{name: given[name] for name in ("process", "deck") if name in given}}


def pitches_in(summary: Json) -> dict[str, float]:
    return {layer["layer"]: layer["pitch_nm"] for layer in summary.get("layers", [])}


class Results:
    def __init__(self) -> None:
        self._results: list[Result] = []

    def all(self) -> list[Result]:
        for result in list(self._results):
            if result.position() is None or record_of(result.database) != result.record:
                self._forget(result)
        return list(self._results)

    def of(self, target: Target) -> Result | None:
        """The cell's last scan."""
        return next((result for result in self.all() if result.origin is None and result.target.is_same(target)), None)

    def holding(self, database: Any) -> Result | None:
        """For a database of the current view. None if another tool wrote it."""
        known = next((result for result in self.all() if result.database is database), None)
        record = None if known else record_of(database)
        if record is None:
            return known
        origin, target = origin_of(database, record), Target(database.top_cell_name)
        if not target.layout.has_cell(target.cell_name):
            raise Problem(f"The markers of {origin.name} are of the cell {target.cell_name}, and "
                          f"{target.layout_name} has no such cell.\n\nOpen the layout that was scanned.")
        path = database_file.path_for_copy(database)
        self._results.append(Result(target, database, record, path, {}, pitches_in(origin.summary), origin))
        return self._results[-1]

    def put(self, result: Result, earlier: Result | None, keeps_earlier: bool = False) -> None:
        """A database that is kept becomes the user's: no later scan replaces it."""
        position = None if earlier is None or keeps_earlier else earlier.position()
        if position is None:
            result.target.view.add_rdb(result.database)
        else:
            result.target.view.replace_rdb(position, result.database)
        if earlier is not None:
            self._forget(earlier)
        self._results.append(result)

    def _forget(self, result: Result) -> None:
        if result.report is not None:
            result.report.close()
        self._results = [other for other in self._results if other is not result]


@contextlib.asynccontextmanager
async def uploaded_report(connection: Connection, result: Result) -> AsyncIterator[int]:
    """The engine restores the report of an opened database from its record and its items."""
    async with contextlib.AsyncExitStack() as held:
        if result.origin is None and result.report is not None:
            yield await held.enter_async_context(connection.uploaded("the earlier result", result.report))
            return
        items = held.enter_context(tempfile.TemporaryFile())
        await write_items(result.database, items)
        file = await held.enter_async_context(connection.uploaded(result.database.name(), items))
        answer = await connection.run_job("lyrdb/read",
                                          {"record": result.record, "cell": result.target.cell_name, "items": file})
        held.callback(connection.release_results, answer)
        yield answer["report"]["file"]


async def fetch(connection: Connection, answer: Json, target: Target, path: str, earlier: Result | None,
                provisional_marks: Callable[[], Marks] = dict) -> Result:
    """An answer's marker database, which is in no view yet, and its report."""
    with contextlib.ExitStack() as on_failure:
        report = on_failure.enter_context(tempfile.TemporaryFile())
        await connection.download(answer["report"], report)
        with database_file.replacing(path) as lyrdb:
            await _download_lyrdb(connection, answer, path, earlier, provisional_marks, lyrdb)
            if not target.is_open():
                raise Problem(CLOSED)
        database = database_file.load(path)
        on_failure.pop_all()
    return Result(target, database, record_of(database), path, {}, pitches_in(answer["summary"]), report=report,
                  fixable_kinds=tuple(answer["fixable_kinds"]))


async def _download_lyrdb(connection: Connection, answer: Json, path: str, earlier: Result | None,
                          provisional_marks: Callable[[], Marks], sink: IO[bytes]) -> None:
    """The earlier result's marks are read only now, since the user may have gone on reviewing during the scan."""
    saved = None if earlier is not None and earlier.path == path else database_file.saved_review(path)
    async with contextlib.AsyncExitStack() as held:
        # The database is empty if the request had `defer_lyrdb`.
        if answer["lyrdb"]["bytes"] == 0 or saved is not None or provisional_marks():
            marks = held.enter_context(tempfile.TemporaryFile())
            reviews = [] if saved is None else [(saved, False)]
            reviews += [] if earlier is None else [(earlier.database, earlier.origin is not None)]
            await write_marks(reviews, provisional_marks, marks)
            file = await held.enter_async_context(connection.uploaded("the review marks", marks))
            params = {"report": answer["report"]["file"], "marks": file, "list_weak_spots": True}
            answer = await connection.run_job("lyrdb/write", params)
            held.callback(connection.release_results, answer)
        await connection.download(answer["lyrdb"], sink)
