"""KLayout's marker browser. It has no API for its selection, so this goes through its widgets.

Where a version has other widgets, the browser still opens, and Show why takes the marker nearest the view's centre.
"""
from __future__ import annotations

from typing import Any, NamedTuple

import pya

from .problem import Problem
from .qt import main_window, read
from .results import Result, Results
from .review_marks import own_tags
from .target import Target
from .tasks import in_slices

_BY_CATEGORY, _ALL = 1, 2
_MARKER_COLUMN = 3
_ICON_PIXELS, _PATH_PIXELS = 26, 190
_DISPLAY_ROLE = 0


class Spot(NamedTuple):
    layer: str
    x_um: float
    y_um: float
    kind: str
    class_name: str
    category_path: str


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
    """Lists every marker, worst class first. Without `go_to_worst`, the view stays where the user is working."""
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
    _list_all(widgets.tree)
    markers = widgets.markers
    for column in range(_MARKER_COLUMN):
        markers.setColumnWidth(column, _ICON_PIXELS)
    markers.setColumnWidth(_MARKER_COLUMN, _PATH_PIXELS)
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


def _list_all(tree: Any) -> None:
    model = read(tree.model)
    node = model.index(_BY_CATEGORY, 0, pya.QModelIndex())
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
    """The one in the browser, or else that of the active cell."""
    shown = next(filter(is_shown, results.all()), None)
    try:
        return shown or results.of(Target())
    except Problem:
        return None


def selected_spots(result: Result, most: int | None = None) -> list[Spot]:
    """The current one comes first."""
    widgets = _widgets() if is_shown(result) else None
    if widgets is None:
        return []
    selection, model = read(widgets.markers.selectionModel), read(widgets.markers.model)
    current = read(widgets.markers.currentIndex)
    rows = [current.row()] if selection.isSelected(current) else []
    if len(rows) != most:
        rows += [index.row() for index in selection.selectedRows() if index.row() not in rows[:1]]
    root = pya.QModelIndex()
    names = [model.headerData(column, pya.Qt.Horizontal, _DISPLAY_ROLE) for column in range(model.columnCount(root))]
    try:
        columns = [_MARKER_COLUMN, names.index("x_um"), names.index("y_um")]
        texts = [[model.data(model.index(row, column, root), _DISPLAY_ROLE) for column in columns]
                 for row in rows[:most]]
        spots = [_spot(result.database, path, float(x_um), float(y_um)) for path, x_um, y_um in texts]
    except (LookupError, TypeError, ValueError):
        return []
    return [spot for spot in spots if spot]


def selected_spot(result: Result) -> Spot | None:
    return next(iter(selected_spots(result, most=1)), None)


def boxes_of(result: Result, spots: list[Spot]) -> list[Any]:
    database, wanted = result.database, set(spots)
    categories = [database.category_by_path(path).rdb_id() for path in sorted({spot.category_path for spot in spots})]
    return [next(iter(item.each_value())).box()
            for category in categories for item in database.each_item_per_category(category)
            if _spot_of(database, category, _numbers_of(item)) in wanted]


async def tagged_spots(result: Result) -> list[Spot]:
    """Those that the user has tagged as waived, and no waiver covers yet."""
    database = result.database
    spots = [_spot_of(database, item.category_id(), _numbers_of(item))
             async for item in in_slices(database.each_item(), lambda: not database._destroyed())
             if "waived" in own_tags(item)]
    return [spot for spot in spots if spot]


async def spot_nearest_centre(result: Result) -> Spot | None:
    database = result.database
    centres = [placement.inverted() * result.target.view.box().center() for placement in result.target.placements()]
    nearest: tuple[float, int, dict[int, float]] | None = None
    async for item in in_slices(database.each_item() if centres else [], lambda: not database._destroyed()):
        middle = next(iter(item.each_value())).box().center()
        distance = min(middle.distance(centre) for centre in centres)
        if nearest is None or distance < nearest[0]:
            nearest = distance, item.category_id(), _numbers_of(item)
    if nearest is None or database._destroyed():
        return None
    return _spot_of(database, *nearest[1:])


def _numbers_of(item: Any) -> dict[int, float]:
    return {value.tag_id: value.float() for value in item.each_value() if value.is_float()}


def _spot_of(database: Any, category_id: int, numbers: dict[int, float]) -> Spot | None:
    x_um, y_um = (numbers[database.user_tag_id(name)] for name in ("x_um", "y_um"))
    return _spot(database, database.category_by_id(category_id).path(), x_um, y_um)


def _spot(database: Any, category_path: str, x_um: float, y_um: float) -> Spot | None:
    for layer in database.each_category():
        if category_path.startswith(layer.path() + "."):
            # The browser puts the cell's name after the path.
            below = category_path[len(layer.path()) + 1:].split(" [")[0]
            kind, class_name = below.replace("'", "").split(".")
            # KLayout reads a decimal a bit off from Python, and the same marker must give an equal spot.
            x_um, y_um = round(x_um, 6), round(y_um, 6)
            return Spot(layer.name(), x_um, y_um, kind, class_name, f"{layer.path()}.{below}")
    return None
