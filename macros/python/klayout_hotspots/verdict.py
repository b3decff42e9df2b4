"""What the user is told about a finished scan."""
from __future__ import annotations

import textwrap
from typing import NamedTuple

from .connection import Json
from .status import counted

# The headline says what these two notes say, so they do not put the summary in front of the markers.
_KEPT_NOTE = "Kept from the scan before"
_MAP_NOTE = " technology map."


class Verdict(NamedTuple):
    headline: str
    text: str
    is_clean: bool
    notes: list[str]


def verdict_of(answer: Json, own_note: str | None) -> Verdict:
    summary = answer["summary"]
    text, notes = answer["text"].rstrip(), list(summary["notes"])
    if own_note is not None:
        text += "\n" + textwrap.fill(f"Note: {own_note}", 100, subsequent_indent="  ")
        notes.append(own_note)
    unusual = [note for note in notes if not note.startswith(_KEPT_NOTE) and not note.endswith(_MAP_NOTE)]

    is_clean = summary["errors"] + summary["warnings"] == 0
    counts = f"{counted(summary['errors'], 'error')}, {counted(summary['warnings'], 'warning')}"
    found = "No hotspots" if is_clean else counts
    layers = [layer["layer"] for layer in summary["layers"]]
    which = f"layer {layers[0]}" if len(layers) == 1 else counted(len(layers), "layer")
    if summary["technology"]:
        which += f" ({summary['technology']})"
    if any(note.startswith(_KEPT_NOTE) for note in notes):
        headline = f"{found}, new and kept, after checking {which} in the visible area of {summary['cell']}"
    elif not layers:
        headline = f"No shapes left to check in the visible area of {summary['cell']}"
    else:
        headline = f"{found} on {which} in {'the visible area of ' if summary['region_um'] else ''}{summary['cell']}"
    return Verdict(headline + (f" ({counted(len(unusual), 'note')})" if unusual else ""), text, is_clean, unusual)
