"""The marker databases that scans have put into views. Those of other tools are never touched."""
from __future__ import annotations

import contextlib
import os
import tempfile
from typing import IO, Any, NamedTuple, Optional, Tuple

import pya

from .connection import Connection, Json
from .problem import Problem
from .review_marks import copy_with_marks, read_marks
from .target import Target

CLOSED = "The layout was closed during the scan.\n\nOpen it, and scan again."

# A detector's name, and its model's hash and threshold.
Judge = Tuple[str, Optional[str], Optional[float]]


class Result(NamedTuple):
    target: Target
    database: Any
    # The engine's JSON, which it wants back for Scan visible area.
    report: IO[bytes]
    # The layers, process, deck and model that were asked for.
    choices: Json
    notes: list[str]
    judges: frozenset[Judge]
    pitches_nm: dict[str, float]

    def position(self) -> int | None:
        """Its place in the view, or None once the user has unloaded it."""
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
        """The marker database and the report of an answer."""
        with contextlib.ExitStack() as on_failure, tempfile.TemporaryFile() as lyrdb:
            report = on_failure.enter_context(tempfile.TemporaryFile())
            await connection.download(answer["report"], report)
            await connection.download(answer["lyrdb"], lyrdb)
            database = await self._load(target, lyrdb)
            if not target.is_open():
                raise Problem(CLOSED)
            on_failure.pop_all()
        return database, report

    async def _load(self, target: Target, lyrdb: IO[bytes]) -> Any:
        """A database that is in no view yet, with the user's marks from the result it will replace."""
        earlier = self.of(target)
        marks = await read_marks(earlier.database) if earlier else {}
        with tempfile.TemporaryDirectory(prefix="hotspots-") as folder:
            # The browser calls a database by its file's name.
            path = os.path.join(folder, f"Hotspots in {target.file_stem()}")
            with open(path, "wb") as file:
                await copy_with_marks(lyrdb, file, marks)
            return _load(path)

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


def _load(path: str) -> Any:
    database = pya.ReportDatabase("")
    try:
        database.load(path)
    except RuntimeError as error:
        raise Problem(f"KLayout did not load the markers: {error}\n\nScan again.") from None
    return database
