"""The widgets of KLayout's marker browser, which has no API for its selection or its columns."""
from __future__ import annotations

from typing import Any, NamedTuple

import pya

from .qt import read

# The three before it hold icons.
PATH_COLUMN = 3
DISPLAY_ROLE = 0


class Widgets(NamedTuple):
    window: Any
    databases: Any
    tree: Any
    markers: Any


def find_widgets() -> Widgets | None:
    """Each view has a browser, and only that of the current view can be visible."""
    for window in pya.QApplication.topLevelWidgets():
        if read(window.objectName) == "MarkerBrowserDialog" and read(window.isVisible):
            found = [window.findChild(name) for name in ("rdb_cb", "directory_tree", "markers_list")]
            if all(widget is not None for widget in found):
                return Widgets(window, *found)
    return None


def column_names(widgets: Widgets) -> list[str]:
    model = read(widgets.markers.model)
    return [model.headerData(column, pya.Qt.Horizontal, DISPLAY_ROLE)
            for column in range(model.columnCount(pya.QModelIndex()))]
