"""Where a scan's marker database is kept, so that the browser's Save and Reload have a file."""
from __future__ import annotations

import contextlib
import hashlib
import json
import os
import tempfile
from typing import IO, Any, Iterator

import pya

from .connection import Json
from .problem import Problem
from .target import Target


def _path(name: str, *key: object) -> str:
    folder = hashlib.sha256(json.dumps(key).encode()).hexdigest()[:12]
    return os.path.join(pya.Application.instance().application_data_path(), "hotspots", folder, name)


def path_for_scan(target: Target, summary: Json) -> str:
    """A scan of other layers, by another detector or of a part must not replace a review that was saved."""
    checks = [(layer["layer"], layer["detector"]) for layer in summary["layers"]]
    key = (target.filename or target.layout_name, target.cell_name, checks, summary["region_um"] is None)
    return _path(f"Hotspots in {target.file_stem()}.lyrdb", *key)


def path_for_copy(database: Any) -> str:
    """The file of an opened database is the user's, and only the user's Save writes it."""
    return _path(os.path.basename(database.filename()) or "markers.lyrdb", database.filename())


@contextlib.contextmanager
def replacing(path: str) -> Iterator[IO[bytes]]:
    try:
        os.makedirs(os.path.dirname(path), mode=0o700, exist_ok=True)
        file = tempfile.NamedTemporaryFile(dir=os.path.dirname(path), delete=False)
    except OSError as error:
        raise Problem(f"The markers cannot be kept in {os.path.dirname(path)}: {error.strerror}.\n\n"
                      "Make that folder writable, or set KLAYOUT_HOME to another.") from None
    try:
        with file:
            yield file
        os.replace(file.name, path)
    except BaseException:
        os.remove(file.name)
        raise


def load(path: str) -> Any:
    database = pya.ReportDatabase("")
    try:
        database.load(path)
    except RuntimeError as error:
        raise Problem(f"KLayout did not load the markers: {error}\n\nDelete {path}, and scan again.") from None
    return database


def saved_review(path: str) -> Any:
    """The newer of the database at this path and its side file, or None."""
    paths = [one for one in (path, f"{path}.w") if os.path.isfile(one)]
    return load(max(paths, key=os.path.getmtime)) if paths else None
