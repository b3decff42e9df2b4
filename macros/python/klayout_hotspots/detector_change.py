"""What becomes of a cell's markers when a scan uses another detector or model than the one that found them."""
from __future__ import annotations

from typing import NamedTuple

from .connection import Json
from .results import Judge, Result


class Change(NamedTuple):
    # All that may have markers in the new result.
    judges: frozenset[Judge]
    note: str | None = None
    keeps_earlier: bool = False


def _judge_of(layer: Json) -> Judge:
    model = layer.get("model", {})
    return layer["detector"], model.get("sha256"), model.get("threshold")


def change_of(earlier: Result | None, summary: Json) -> Change:
    judges = frozenset(map(_judge_of, summary["layers"]))
    if earlier is None or earlier.database.num_items() == 0 or earlier.judges <= judges:
        return Change(judges)
    if summary["region_um"]:
        # The engine has kept the other detector's markers, and says so.
        return Change(judges | earlier.judges)
    dropped = {judge[0] for judge in earlier.judges} - {judge[0] for judge in judges}
    if not dropped:
        return Change(judges, "The model or its recall has changed, so a marker that is gone may not be mended.")
    # The user's review of them may be what the model was trained on, so it must not be lost.
    return Change(judges, f"The detector {', '.join(sorted(dropped))} did not run this time. The earlier markers stay "
                          f'in the marker browser, in the database "{earlier.database.name()}".', keeps_earlier=True)
