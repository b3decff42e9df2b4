"""KLayout's marker browser. It has no API for its selection, so this goes through its widgets.

Where a version has other widgets, the browser still opens, and Show why takes the marker nearest the view's centre.
"""
from __future__ import annotations

from typing import Any, NamedTuple

import pya

from .categories import marker_count
from .problem import Problem
from .qt import main_window, read
from .results import Result, Results
from .spots import Spot, spot_at
from .target import Target

_BY_CATEGORY, _ALL = 1, 2
_MARKER_COLUMN = 3
_ICON_PIXELS, _PATH_PIXELS, _WEAK_PATH_PIXELS = 26, 190, 240
_DISPLAY_ROLE = 0
# The last row of a list that the browser has cut short.
_MORE = "..."


class _Widgets(NamedTuple):
    window: Any
    databases: Any
    tree: Any
    markers: Any


def _widgets() -> _Widgets | None:
    """Each view has a browser, and only that of the current view can be visible."""
    for window in pya.QApplication.topLevelWidgets():
        if read(window.objectName) == "MarkerBrowserDialog" and read(window.isVisible):
            found = [window.findChild(name) for name in ("rdb_cb", "directory_tree", "markers_list")]
            if all(widget is not None for widget in found):
                return _Widgets(window, *found)
    return None


def open_browser(result: Result, go_to_worst: bool) -> None:
    """Lists the markers, worst class first, and then the weak spots. Without `go_to_worst`, the view stays put."""
    view = result.target.view
    # The browser of KLayout 0.28 draws the markers of a cell that was descended into at the wrong place.
    result.target.leave_context()
    box = view.box()
    is_first_use = _widgets() is None and not pya.Application.instance().get_config("rdb-window-state")
    view.show_rdb(result.position(), result.target.cellview().index())
    widgets = _widgets()
    if widgets is None:
        return
    if is_first_use:
        _move_aside(widgets.window)
    has_markers = marker_count(result.database) > 0
    _list_all(widgets.tree, has_markers)
    markers = widgets.markers
    for column in range(_MARKER_COLUMN):
        markers.setColumnWidth(column, _ICON_PIXELS)
    markers.setColumnWidth(_MARKER_COLUMN, _PATH_PIXELS if has_markers else _WEAK_PATH_PIXELS)
    if go_to_worst:
        markers.setCurrentIndex(read(markers.model).index(0, 0, pya.QModelIndex()))
        markers.setFocus()
    else:
        markers.clearSelection()
        view.zoom_box(box)


def _move_aside(window: Any) -> None:
    """Until the user has placed the browser, KLayout puts it right over the marker."""
    frame = read(main_window().geometry)
    left, top, width, height = (read(getter) for getter in (frame.left, frame.top, frame.width, frame.height))
    own_width = max(520, width * 2 // 5)
    window.setGeometry(left + width - own_width, top + height // 6, own_width, height * 3 // 4)
    # The list has the measures, and needs the room more than the tree does.
    splitter = window.findChild("splitter_2")
    if splitter is not None:
        splitter.setSizes([own_width // 3, own_width * 2 // 3])


def _list_all(tree: Any, has_markers: bool) -> None:
    """Also unfolds the tree down to the worst class."""
    model = read(tree.model)
    node = model.index(_BY_CATEGORY, 0, pya.QModelIndex())
    if not has_markers:
        tree.expand(node)
        # The weak spots come after the clean layers.
        node = model.index(model.rowCount(node) - 1, 0, node)
    for _ in ("layers", "kinds", "classes"):
        tree.expand(node)
        node = model.index(0, 0, node)
    tree.resizeColumnToContents(0)
    tree.setCurrentIndex(model.index(_ALL, 0, pya.QModelIndex()))


def shown_position() -> int | None:
    """Which of the current view's databases the browser shows."""
    widgets = _widgets()
    return None if widgets is None else int(read(widgets.databases.currentIndex))


def is_shown(result: Result) -> bool:
    position = shown_position() if result.target.is_current() else None
    return position is not None and position == result.position()


def result_in_view(results: Results) -> Result | None:
    """The result that the browser shows, or else that of the active cell."""
    shown = next(filter(is_shown, results.all()), None)
    try:
        return shown or results.of(Target())
    except Problem:
        return None


def selected_spots(result: Result, max_count: int | None = None) -> list[Spot]:
    """The current marker comes first."""
    widgets = _widgets() if is_shown(result) else None
    if widgets is None:
        return []
    selection, model = read(widgets.markers.selectionModel), read(widgets.markers.model)
    current = read(widgets.markers.currentIndex)
    rows = [current.row()] if selection.isSelected(current) else []
    if len(rows) != max_count:
        rows += [index.row() for index in selection.selectedRows() if index.row() not in rows[:1]]
    root = pya.QModelIndex()
    names = [model.headerData(column, pya.Qt.Horizontal, _DISPLAY_ROLE) for column in range(model.columnCount(root))]
    try:
        columns = [_MARKER_COLUMN, names.index("x_um"), names.index("y_um")]
        columns += [names.index("other_layer")] if "other_layer" in names else []
        texts = [[model.data(model.index(row, column, root), _DISPLAY_ROLE) for column in columns]
                 for row in rows[:max_count]]
        spots = [spot_at(result.database, path, float(x_um), float(y_um), next(iter(other), None))
                 for path, x_um, y_um, *other in texts if path != _MORE]
    except (LookupError, TypeError, ValueError):
        return []
    return [spot for spot in spots if spot]


def selected_spot(result: Result) -> Spot | None:
    return next(iter(selected_spots(result, max_count=1)), None)
