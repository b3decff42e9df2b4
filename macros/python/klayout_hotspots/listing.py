"""Arranges the marker browser's list for reading, whenever it shows a database of ours."""
from __future__ import annotations

from typing import Any

import pya

from .browser_widgets import PATH_COLUMN, Widgets, column_names, find_widgets
from .categories import marker_count
from .origin import record_of
from .qt import main_window, read
from .tasks import sleep

_BY_CATEGORY, _ALL = 1, 2
_POLL_S = 0.3
_ICON_PIXELS, _MAX_COLUMN_PIXELS = 26, 190
_FIRST_COLUMNS = ["rank", "layer_name", "kind", "prints", "in_cell", "severity"]


def list_all(widgets: Widgets, database: Any) -> None:
    """Also unfolds the tree down to the kinds of the worst layer. Below them are only the classes' hashes."""
    tree = widgets.tree
    model = read(tree.model)
    node = model.index(_BY_CATEGORY, 0, pya.QModelIndex())
    tree.expand(node)
    if marker_count(database) == 0:
        # The weak spots come after the clean layers.
        node = model.index(model.rowCount(node) - 1, 0, node)
        tree.expand(node)
    tree.expand(model.index(0, 0, node))
    tree.resizeColumnToContents(0)
    tree.setCurrentIndex(model.index(_ALL, 0, pya.QModelIndex()))
    arrange_columns(widgets)


def arrange_columns(widgets: Widgets) -> None:
    """The category's path, which ends in a hash, goes last. Another tool's database gets KLayout's order back."""
    markers, names = widgets.markers, column_names(widgets)
    header, order = read(markers.header), list(range(len(names)))
    if set(_FIRST_COLUMNS) <= set(names):
        first = [*range(PATH_COLUMN), *map(names.index, _FIRST_COLUMNS)]
        order = [*first, *(column for column in order if column not in [*first, PATH_COLUMN]), PATH_COLUMN]
        for column in first:
            markers.resizeColumnToContents(column)
            most = _ICON_PIXELS if column < PATH_COLUMN else _MAX_COLUMN_PIXELS
            markers.setColumnWidth(column, min(markers.columnWidth(column), most))
    for place, column in enumerate(order):
        header.moveSection(header.visualIndex(column), place)


async def watch_browser() -> None:
    """KLayout has no event for the browser's choice of a database."""
    shown: Any = None
    while True:
        await sleep(_POLL_S)
        view = main_window().current_view()
        widgets = find_widgets() if view is not None and view.num_rdbs() > 0 else None
        database = None if widgets is None else view.rdb(read(widgets.databases.currentIndex))
        if widgets is not None and database is not None and database is not shown:
            is_unlisted = read(widgets.markers.model).rowCount(pya.QModelIndex()) == 0
            if is_unlisted and database.num_items() > 0 and record_of(database):
                list_all(widgets, database)
            else:
                arrange_columns(widgets)
        shown = database
