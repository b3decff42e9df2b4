"""What the user is told about a finished scan."""
from __future__ import annotations

from typing import NamedTuple

from .connection import Json
from .dialogs import note_lines
from .status import counted

# The headline says what the notes with these codes say, so they do not put the summary in front of the markers.
_ROUTINE_CODES = {"kept-markers", "technology-map", "layer-from-model", "overlay-assumed"}
# This warning leads the headline, whose end a narrow window cuts off.
GUESS = "The process is a guess: name it in Settings."


class Verdict(NamedTuple):
    headline: str
    text: str
    is_clean: bool
    # The notes that the headline does not cover.
    notes: list[str]


def verdict_of(answer: Json, own_notes: list[str]) -> Verdict:
    summary = answer["summary"]
    text = "\n".join([answer["text"].rstrip(), *note_lines(own_notes)])
    codes = {note["code"] for note in summary["coded_notes"]}
    # Few cells have shapes on all the layers of a technology map.
    routine = _ROUTINE_CODES | {"skipped-layers", "absent-landing-layer"} if summary["technology"] else _ROUTINE_CODES
    unusual = [note["text"] for note in summary["coded_notes"] if note["code"] not in routine] + own_notes

    is_clean = summary["errors"] + summary["warnings"] == 0
    counts = f"{counted(summary['errors'], 'error')}, {counted(summary['warnings'], 'warning')}"
    found = "No hotspots" if is_clean else counts
    if summary.get("waived"):
        found += f" ({summary['waived']:,} waived)"
    layers = list(dict.fromkeys(layer["layer"] for layer in summary["layers"]))
    which = f"layer {layers[0]}" if len(layers) == 1 else counted(len(layers), "layer")
    if summary["technology"]:
        which += f" ({summary['technology']})"
    if "kept-markers" in codes:
        headline = f"{found}, new and kept, after checking {which} in the visible area of {summary['cell']}"
    elif not layers:
        headline = f"No shapes left to check in the visible area of {summary['cell']}"
    else:
        headline = f"{found} on {which} in {'the visible area of ' if summary['region_um'] else ''}{summary['cell']}"
    files = dict.fromkeys(layer[key]["file"] for layer in summary["layers"]
                          for key in ("model", "library") if key in layer)
    if files:
        simulator = ["the simulator"] if any("process" in layer for layer in summary["layers"]) else []
        headline += f", by {' and '.join([*files, *simulator])}"
    if is_clean and answer["listed_weak_spots"]:
        headline += f". The browser lists {counted(answer['listed_weak_spots'], 'weak spot')}"
    # The summary opens only for a new note, so the headline repeats this one.
    if "model-pitch" in codes:
        headline = f"Wrong pitch for the model. {headline}"
    if any(layer.get("process", {}).get("guessed") for layer in summary["layers"]):
        headline = f"{GUESS} {headline}"
    return Verdict(headline + (f" ({counted(len(unusual), 'note')})" if unusual else ""), text, is_clean, unusual)
