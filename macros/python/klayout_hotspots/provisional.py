"""The markers of a scan that is still running, in a database that lasts only as long as the scan."""
from __future__ import annotations

from typing import Any

import pya

from .browser import show_database, shown_position
from .browser_widgets import find_widgets
from .connection import Json
from .qt import read
from .review_marks import ENGINE_FLAGS, Marks, joined, key_of, mark_of
from .target import Target
from .tasks import Task, sleep

# As many as the browser lists.
MAX_MARKERS = 1000
# A scan that ends sooner shows only its result.
FIRST_AFTER_S = 1.0
_REFRESH_S, _POLL_S = 2.0, 0.1
_DESCRIPTION = ("PROVISIONAL: the scan is still running. These are the first markers, in no order, and waivers are "
                "not applied yet. The result will replace them, and keep your marks.")


def _selection() -> object:
    widgets = find_widgets()
    if widgets is None or not read(read(widgets.markers.selectionModel).hasSelection):
        return None
    return shown_position(), read(widgets.markers.currentIndex).row()


def _columns_of(marker: Json) -> Json:
    """They begin as those of a result."""
    return {"severity": marker["severity"], "rank": "provisional", "layer_name": marker["layer"],
            "kind": marker["kind"], "prints": f"{marker['printed_nm']} nm" if "printed_nm" in marker else "",
            "in_cell": marker.get("cell", ""), "score": float(marker["score"]), "note": _DESCRIPTION}


class ProvisionalList:
    def __init__(self, target: Target, inherited: Marks) -> None:
        """`inherited` are the marks made in the lists of scans that did not end."""
        self._target = target
        self._inherited = inherited
        self._database: Any = None
        self._cell_id = 0
        self._categories: dict[tuple[str, ...], Any] = {}
        self._unlisted: list[Json] = []
        # A scan that starts again, with more of the cell, finds its markers again.
        self._known: set[object] = set()
        self._task: Task | None = None
        self._is_over = False
        self._selection_at_start = _selection()
        # The database that the browser showed before this one.
        self._displaced: Any = None

    def add(self, markers: list[Json]) -> None:
        for marker in markers:
            key = (marker["layer"], marker["kind"], *marker["box_um"])
            if key not in self._known:
                self._known.add(key)
                self._unlisted.append(marker)

    def start_listing(self) -> None:
        """Call it as the engine starts on the cell."""
        if self._task is None:
            self._task = Task(self._keep_listing())

    def marks(self) -> Marks:
        items = [] if self._position() is None else self._database.each_item()
        own = {key_of(mark): mark for mark in (mark_of(self._database, item) for item in items) if mark}
        return {**self._inherited, **{key: joined(self._inherited.get(key), mark) for key, mark in own.items()}}

    def remove(self, successor: Any = None) -> None:
        """A browser that showed the list goes on to `successor`, or else back to what it showed before."""
        self._is_over = True
        position = self._position()
        if position is None:
            return
        view, widgets = self._target.view, find_widgets() if self._is_shown() else None
        view.remove_rdb(position)
        if widgets is None:
            return
        following = self._position_of(self._displaced if successor is None else successor)
        if following is None:
            # An empty browser would look like a clean result.
            widgets.window.close()
        else:
            self._show(following)

    async def _keep_listing(self) -> None:
        await sleep(FIRST_AFTER_S)
        while not self._is_over:
            await sleep(_REFRESH_S if self._unlisted and self._target.is_current() and self._list() else _POLL_S)

    def _list(self) -> bool:
        if self._database is None:
            self._open()
            return True
        # The user has unloaded the list, or is looking at a marker, which listing anew would take away.
        if self._position() is None or (self._is_shown() and _selection()):
            return False
        self._append()
        if self._is_shown():
            self._show(self._position())
        return True

    def _open(self) -> None:
        view, shown = self._target.view, shown_position()
        self._displaced = None if shown is None else view.rdb(shown)
        self._database = pya.ReportDatabase(f"PROVISIONAL: first hotspots in {self._target.cell_name}")
        self._database.description = _DESCRIPTION
        self._database.top_cell_name = self._target.cell_name
        self._cell_id = self._database.create_cell(self._target.cell_name).rdb_id()
        self._append()
        view.add_rdb(self._database)
        # Someone who has gone on reviewing other markers keeps them, and so does someone who is editing in a context.
        cellview = self._target.cellview()
        is_top = self._target.is_shown() and cellview.cell_index == cellview.ctx_cell_index()
        if is_top and _selection() in (None, self._selection_at_start):
            self._show(self._position())

    def _append(self) -> None:
        database = self._database
        for marker in sorted(self._unlisted, key=lambda one: -float(one["score"])):
            category = self._category((marker["layer"], marker["kind"], marker["class"]))
            item = database.create_item(self._cell_id, category.rdb_id())
            item.add_value(pya.DBox(*marker["box_um"]))
            for name, content in _columns_of(marker).items():
                value = pya.RdbItemValue(content)
                value.tag_id = database.user_tag_id(name)
                item.add_value(value)
            for flag in ENGINE_FLAGS[marker["severity"]]:
                item.add_tag(database.tag_id(flag))
        self._unlisted = []

    def _category(self, names: tuple[str, ...]) -> Any:
        """The same as in the result, so that marks find their markers there."""
        if names not in self._categories:
            parents = [self._category(names[:-1])] if len(names) > 1 else []
            self._categories[names] = self._database.create_category(*parents, names[-1])
        return self._categories[names]

    def _show(self, position: int | None) -> None:
        view = self._target.view
        box = view.box()
        widgets = show_database(self._target, position)
        if widgets is not None:
            widgets.markers.clearSelection()
        view.zoom_box(box)

    def _is_shown(self) -> bool:
        return self._target.is_current() and shown_position() == self._position()

    def _position(self) -> int | None:
        return self._position_of(self._database)

    def _position_of(self, database: Any) -> int | None:
        if database is None or not self._target.is_open():
            return None
        view = self._target.view
        return next((index for index in range(view.num_rdbs()) if view.rdb(index) is database), None)
