"""The run that an opened marker database records, and how the layout and the settings differ from it."""
from __future__ import annotations

import json
import os
import re
from typing import Any, NamedTuple

from .clip import with_margin
from .connection import Json
from .problem import Problem
from .snapshot import digest_of, snapshot
from .target import Target

_RECORD_TAG = "hotspots-report"
_LAYOUT_HASH = re.compile(r"SHA-256 of the layout: ([0-9a-f]{64})\..*Written by klayout-hotspots", re.S)


class Origin(NamedTuple):
    name: str
    layout_sha256: str
    # The report's summary. It is empty for a database of an earlier release.
    summary: Json

    def needs_files(self) -> bool:
        """Whether the record lacks a process, so that Settings must give it."""
        simulations = [layer["simulation"] for layer in self.summary.get("layers", []) if "simulation" in layer]
        return not simulations or any(simulation["process"] is None for simulation in simulations)


def record_of(database: Any) -> str | None:
    """The engine's `record`, or None if another tool wrote the database."""
    if not _LAYOUT_HASH.search(database.description):
        return None
    return str(database.tag_description(database.tag_id(_RECORD_TAG)) or database.description)


def origin_of(database: Any, record: str) -> Origin:
    found = _LAYOUT_HASH.search(database.description)
    try:
        summary = dict(json.loads(record)["summary"]) if record.startswith("{") else {}
    except (ValueError, KeyError, TypeError):
        raise Problem(f"The record in {database.name()} is damaged.\n\nScan again.") from None
    return Origin(database.name(), found[1] if found else "", summary)


def file_hash(path: str) -> str | None:
    try:
        with open(path, "rb") as file:
            return digest_of(file)
    except OSError:
        return None


def _has_digest(sha256: str, target: Target, clip_box: Any = None) -> bool:
    with snapshot(target, clip_box=clip_box) as oasis:
        return digest_of(oasis) == sha256


def _is_as_sent(origin: Origin, target: Target) -> bool:
    clip = origin.summary.get("clip")
    if clip is None:
        return _has_digest(origin.layout_sha256, target)
    box = with_margin(clip["region_um"], clip["margin_um"]).to_itype(target.layout.dbu)
    # Markers that were kept from elsewhere are of the cell as it was sent whole.
    keeps_markers = any(note["code"] == "kept-markers" for note in origin.summary["coded_notes"])
    return (_has_digest(origin.layout_sha256, target, box)
            and (not keeps_markers or _has_digest(clip["whole_sha256"], target)))


def layout_warning(origin: Origin | None, target: Target) -> str:
    """Empty if the layout is the one that was scanned. A batch hashed the file, and the plugin the cell it sent."""
    if origin is None or not target.is_open():
        return ""
    is_same_file = os.path.isfile(target.filename) and file_hash(target.filename) == origin.layout_sha256
    if is_same_file and not target.cellview().is_dirty():
        return ""
    if _is_as_sent(origin, target):
        return ""
    how = "it has been edited here" if is_same_file else "this is not the file that was scanned"
    return f"The layout has changed since the scan of {origin.name}: {how}. Its markers may be out of date."


def settings_note(origin: Origin | None, summary: Json) -> str | None:
    """For a scan that follows the review of another run's markers. With other settings it may pass what that failed."""
    if origin is None or not origin.summary:
        return None
    before, now = ({layer["layer"]: layer["simulation"] for layer in one["layers"] if "simulation" in layer}
                   for one in (origin.summary, summary))
    if all(before[layer] == now[layer] for layer in before.keys() & now.keys()):
        return None
    return (f"The process or the limits differ from those of {origin.name}, so a marker that is gone may not be fixed. "
            "Choose that run's deck and process in Settings.")
