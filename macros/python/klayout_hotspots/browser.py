"""KLayout's marker browser: opening it, and what is selected in it.

Where a version has other widgets, the browser still opens, and Show why takes the marker nearest the view's centre.
"""
from __future__ import annotations

from typing import Any

import pya

from .browser_widgets import DISPLAY_ROLE, PATH_COLUMN, Widgets, column_names, find_widgets
from .listing import list_all
from .origin import record_of
from .problem import Problem
from .qt import main_window, read
from .results import Result, Results
from .spots import Spot, spot_at
from .target import Target

# The last row of a list that the browser has cut short.
_MORE = "..."


def open_browser(result: Result, go_to_worst: bool) -> None:
    """Lists the markers, worst class first, and then the weak spots. Without `go_to_worst`, the view stays put."""
    view = result.target.view
    # The browser of KLayout 0.28 draws the markers of a cell that was descended into at the wrong place.
    result.target.leave_context()
    box = view.box()
    widgets = show_database(result.target, result.position())
    if widgets is None:
        return
    markers = widgets.markers
    if go_to_worst:
        markers.setCurrentIndex(read(markers.model).index(0, 0, pya.QModelIndex()))
        markers.setFocus()
    else:
        markers.clearSelection()
        view.zoom_box(box)


def show_database(target: Target, position: int | None) -> Widgets | None:
    is_first_use = find_widgets() is None and not pya.Application.instance().get_config("rdb-window-state")
    target.view.show_rdb(position, target.cellview().index())
    widgets = find_widgets()
    if widgets is not None:
        if is_first_use:
            _move_aside(widgets.window)
        list_all(widgets, target.view.rdb(position))
    return widgets


def _move_aside(window: Any) -> None:
    """Until the user has placed the browser, KLayout puts it right over the marker."""
    frame = read(main_window().geometry)
    left, top, width, height = (read(getter) for getter in (frame.left, frame.top, frame.width, frame.height))
    own_width = max(760, width * 2 // 5)
    window.setGeometry(left + width - own_width, top + height // 6, own_width, height * 3 // 4)
    # The list has the measures, and needs the room more than the tree does.
    splitter = window.findChild("splitter_2")
    if splitter is not None:
        splitter.setSizes([own_width // 4, own_width * 3 // 4])


def shown_position() -> int | None:
    """Which of the current view's databases the browser shows."""
    widgets = find_widgets()
    return None if widgets is None else int(read(widgets.databases.currentIndex))


def is_shown(result: Result) -> bool:
    position = shown_position() if result.target.is_current() else None
    return position is not None and position == result.position()


def result_in_view(results: Results) -> Result | None:
    """The result that the browser shows, or else the active cell's last scan, or else the last that was opened."""
    try:
        target = Target()
    except Problem:
        return None
    view, position = target.view, shown_position()
    shown = None if position is None else view.rdb(position)
    found = (shown is not None and results.holding(shown)) or results.of(target)
    if found:
        return found
    opened = [database for database in map(view.rdb, range(view.num_rdbs()))
              if target.layout.has_cell(database.top_cell_name) and record_of(database)]
    return results.holding(opened[-1]) if opened else None


def selected_spots(result: Result, max_count: int | None = None) -> list[Spot]:
    """The current marker comes first."""
    widgets = find_widgets() if is_shown(result) else None
    if widgets is None:
        return []
    selection, model = read(widgets.markers.selectionModel), read(widgets.markers.model)
    current = read(widgets.markers.currentIndex)
    rows = [current.row()] if selection.isSelected(current) else []
    if len(rows) != max_count:
        rows += [index.row() for index in selection.selectedRows() if index.row() not in rows[:1]]
    root, names = pya.QModelIndex(), column_names(widgets)
    try:
        columns = [PATH_COLUMN, names.index("x_um"), names.index("y_um")]
        columns += [names.index("other_layer")] if "other_layer" in names else []
        texts = [[model.data(model.index(row, column, root), DISPLAY_ROLE) for column in columns]
                 for row in rows[:max_count]]
        spots = [spot_at(result.database, path, float(x_um), float(y_um), next(iter(other), None))
                 for path, x_um, y_um, *other in texts if path != _MORE]
    except (LookupError, TypeError, ValueError):
        return []
    return [spot for spot in spots if spot]


def selected_spot(result: Result) -> Spot | None:
    return next(iter(selected_spots(result, max_count=1)), None)
