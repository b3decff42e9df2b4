"""The marker databases that scans have put into views. Those of other tools are never touched."""
from __future__ import annotations

import contextlib
import os
import tempfile
from typing import IO, Any, NamedTuple

import pya

from .connection import Connection, Json
from .problem import Problem
from .review_marks import write_marks
from .target import Target

CLOSED = "The layout was closed during the scan.\n\nOpen it, and scan again."


class Result(NamedTuple):
    target: Target
    database: Any
    # The engine's JSON, which it wants back for Scan visible area.
    report: IO[bytes]
    # The layers, process, deck and model that were asked for.
    choices: Json
    # The notes that the user has been shown.
    notes: list[str]
    # The detectors that may have markers here. Only the engine reads them.
    detectors: list[Json]
    fixable_kinds: list[str]
    pitches_nm: dict[str, float]

    def position(self) -> int | None:
        """The database's index in the view, or None once the user has unloaded it."""
        if not self.target.is_open():
            return None
        view = self.target.view
        return next((index for index in range(view.num_rdbs()) if view.rdb(index) is self.database), None)


class Results:
    def __init__(self) -> None:
        self._results: list[Result] = []

    def all(self) -> list[Result]:
        for result in [result for result in self._results if result.position() is None]:
            self._forget(result)
        return list(self._results)

    def of(self, target: Target) -> Result | None:
        return next((result for result in self.all() if result.target.is_same(target)), None)

    async def fetch(self, connection: Connection, answer: Json, target: Target) -> tuple[Any, IO[bytes]]:
        """An answer's marker database, which is in no view yet, and its report."""
        with contextlib.ExitStack() as on_failure, tempfile.TemporaryDirectory(prefix="hotspots-") as folder:
            report = on_failure.enter_context(tempfile.TemporaryFile())
            await connection.download(answer["report"], report)
            # The browser calls a database by its file's name.
            path = os.path.join(folder, f"Hotspots in {target.file_stem()}")
            with open(path, "wb") as lyrdb:
                await _download_lyrdb(connection, answer, self.of(target), lyrdb)
            database = _load(path)
            if not target.is_open():
                raise Problem(CLOSED)
            on_failure.pop_all()
        return database, report

    def put(self, result: Result, keeps_earlier: bool) -> None:
        """A database that is kept becomes the user's: no later scan replaces it."""
        earlier = self.of(result.target)
        if earlier is None or keeps_earlier:
            result.target.view.add_rdb(result.database)
        else:
            result.target.view.replace_rdb(earlier.position(), result.database)
        if earlier is not None:
            self._forget(earlier)
        self._results.append(result)

    def _forget(self, result: Result) -> None:
        result.report.close()
        self._results = [other for other in self._results if other is not result]


async def _download_lyrdb(connection: Connection, answer: Json, earlier: Result | None, sink: IO[bytes]) -> None:
    """The earlier result's marks are read only now, since the user may have gone on reviewing during the scan."""
    async with contextlib.AsyncExitStack() as held:
        # The database is empty if the request had `defer_lyrdb`.
        if answer["lyrdb"]["bytes"] == 0:
            marks = held.enter_context(tempfile.TemporaryFile())
            if earlier is not None:
                await write_marks(earlier.database, marks)
            file = await held.enter_async_context(connection.uploaded("the review marks", marks))
            params = {"report": answer["report"]["file"], "marks": file, "list_weak_spots": True}
            answer = await connection.run_job("lyrdb/write", params)
            held.callback(connection.release_results, answer)
        await connection.download(answer["lyrdb"], sink)


def _load(path: str) -> Any:
    database = pya.ReportDatabase("")
    try:
        database.load(path)
    except RuntimeError as error:
        raise Problem(f"KLayout did not load the markers: {error}\n\nScan again.") from None
    return database
