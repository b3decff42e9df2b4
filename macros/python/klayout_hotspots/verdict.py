"""What the user is told about a finished scan."""
from __future__ import annotations

from typing import NamedTuple

from .connection import Json
from .dialogs import note_lines
from .status import counted

# The headline says what these notes say, so they do not put the summary in front of the markers.
_KEPT_NOTE = "Kept from the scan before"
_LAYER_NOTES = (" technology map.", " as the model was trained on it.")
# Few cells have shapes on all the layers of a map.
_SKIPPED_NOTE = "Skipped, as they have nothing to check"
# The summary opens only for a new note, so the headline repeats this one.
_PITCH_NOTE = "Do not trust its verdict here."
# It leads the headline, whose end a narrow window cuts off.
_GUESS = "The process is a guess: name it in Settings."


class Verdict(NamedTuple):
    headline: str
    text: str
    is_clean: bool
    notes: list[str]


def verdict_of(answer: Json, own_notes: list[str]) -> Verdict:
    summary = answer["summary"]
    text = "\n".join([answer["text"].rstrip(), *note_lines(own_notes)])
    notes = [*summary["notes"], *own_notes]
    routine = (_KEPT_NOTE, _SKIPPED_NOTE) if summary["technology"] else (_KEPT_NOTE,)
    unusual = [note for note in notes if not note.startswith(routine) and not note.endswith(_LAYER_NOTES)]

    is_clean = summary["errors"] + summary["warnings"] == 0
    counts = f"{counted(summary['errors'], 'error')}, {counted(summary['warnings'], 'warning')}"
    found = "No hotspots" if is_clean else counts
    if summary.get("waived"):
        found += f" ({summary['waived']:,} waived)"
    layers = list(dict.fromkeys(layer["layer"] for layer in summary["layers"]))
    which = f"layer {layers[0]}" if len(layers) == 1 else counted(len(layers), "layer")
    if summary["technology"]:
        which += f" ({summary['technology']})"
    if any(note.startswith(_KEPT_NOTE) for note in notes):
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
    if any(note.endswith(_PITCH_NOTE) for note in notes):
        headline = f"Wrong pitch for the model. {headline}"
    if any(layer.get("process", {}).get("guessed") for layer in summary["layers"]):
        headline = f"{_GUESS} {headline}"
    return Verdict(headline + (f" ({counted(len(unusual), 'note')})" if unusual else ""), text, is_clean, unusual)
