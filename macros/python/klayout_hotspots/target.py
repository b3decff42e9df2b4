"""The cell that a click means, and where it lies on the screen."""
from __future__ import annotations

import re
from typing import Any, Iterator

import pya

from .problem import Problem
from .qt import main_window


def layer_number(info: Any) -> str | None:
    """Such as 68/20. A layer read from DXF, CIF or LEF may have only a name."""
    return f"{info.layer}/{info.datatype}" if info.layer >= 0 and info.datatype >= 0 else None


class Target:
    """The active cell of the current view, as of the click. The user may close or switch any of it later."""

    def __init__(self, cell_name: str | None = None) -> None:
        """`cell_name` chooses another cell of the active layout."""
        self.view = main_window().current_view()
        cellview = self.view.active_cellview() if self.view is not None else None
        if cellview is None or cellview.index() < 0 or cellview.layout() is None:
            raise Problem("No layout is open.\n\nOpen one with File ▸ Open, and then scan.")
        if not cellview.is_valid():
            raise Problem("The layout shows no cell.\n\nChoose one with Show As New Top in the cell list.")
        self.layout = cellview.layout()
        self.layout_name: str = cellview.name
        self.cell_name: str = cell_name or self.layout.cell_name(cellview.cell_index)
        self.filename: str = cellview.filename()
        # Empty for KLayout's default technology.
        self.technology: str = cellview.technology

    def cellview(self) -> Any:
        """Gives None once the layout is closed. File > Reload makes a new layout object, which stands for the old."""
        if self.view._destroyed():
            return None
        for cellview in map(self.view.cellview, range(self.view.cellviews())):
            layout = cellview.layout()
            if self.layout._destroyed() and self.filename and cellview.filename() == self.filename:
                self.layout = layout
            if layout is self.layout:
                return cellview
        return None

    def is_open(self) -> bool:
        return self.cellview() is not None

    def is_current(self) -> bool:
        return self.is_open() and main_window().current_view() is self.view

    def is_shown(self) -> bool:
        """Whether its view still has this cell as the layout's active one."""
        cellview = self.cellview()
        if cellview is None or not cellview.is_valid():
            return False
        return bool(self.layout.cell_name(cellview.cell_index) == self.cell_name)

    def shares_layout(self, other: Target) -> bool:
        return self.is_open() and other.is_open() and self.view is other.view and self.layout is other.layout

    def is_same(self, other: Target) -> bool:
        return self.cell_name == other.cell_name and self.shares_layout(other)

    def cell(self) -> Any:
        cell = self.layout.cell(self.cell_name) if self.is_open() else None
        if cell is None:
            raise Problem(f"The cell {self.cell_name} was closed, renamed or deleted.\n\nShow a cell, and scan again.")
        return cell

    def file_stem(self) -> str:
        """The cell's name as every file system takes it."""
        return re.sub(r"[^\w$-]", "_", self.cell_name, flags=re.A)[:100]

    def selected_layers(self) -> list[str]:
        """A selected group stands for its members."""
        index = self.cellview().index()
        numbers = []
        for node in _leaves(self.view.selected_layers()):
            if node.cellview() != index:
                continue
            if node.layer_index() >= 0:
                info = self.layout.get_info(node.layer_index())
            else:
                info = pya.LayerInfo(node.source_layer, node.source_datatype)
            numbers.append(layer_number(info))
        return [number for number in dict.fromkeys(numbers) if number is not None]

    def visible_layers(self) -> dict[str, int]:
        """The numbered layers that the view shows and the cell has shapes on, each with the colour of its frame."""
        index, cell = self.cellview().index(), self.cell()
        colours: dict[str, int] = {}
        for node in self.view.each_layer():
            if node.has_children() or node.cellview() != index or node.layer_index() < 0 or not node.visible_(True):
                continue
            number = layer_number(self.layout.get_info(node.layer_index()))
            if number is not None and not cell.bbox_per_layer(node.layer_index()).empty():
                colours.setdefault(number, node.eff_frame_color(True) & 0xFFFFFF)
        return colours

    def visible_box(self) -> Any:
        """The visible area, in µm in the cell's own coordinates."""
        view = self.view
        pixels = pya.DBox(0, 0, view.viewport_width(), view.viewport_height())
        context = self.cellview().context_dtrans()
        boxes = [pixels.transformed((view.viewport_trans() * shift * context).inverted()) for shift in self._shifts()]
        on_cell = [box for box in boxes if box.overlaps(self.cell().dbbox())]
        return sum(on_cell[1:], on_cell[0]) if on_cell else boxes[0]

    def leave_context(self) -> None:
        """If the user has descended into the cell, shows the same area with the cell as the top."""
        cellview, index = self.cellview(), self.cell().cell_index()
        if cellview.is_valid() and cellview.cell_index == index != cellview.ctx_cell_index():
            box = self.visible_box()
            cellview.set_path([index])
            self.view.zoom_box(box.transformed(self._shifts()[0]))

    def placements(self) -> list[Any]:
        """From the cell to the view: where the user has descended to, and where the marker browser draws."""
        cellview = self.cellview()
        if not cellview.is_valid():
            return []
        cell = self.cell()
        contexts = [cellview.context_dtrans()] if cellview.cell_index == cell.cell_index() else []
        first = _first_placement(cell, cellview.ctx_cell_index(), set())
        if first is not None and first not in contexts:
            contexts.append(first)
        return [shift * context for shift in self._shifts() for context in contexts]

    def _shifts(self) -> list[Any]:
        """The transformations that the layer panel applies to this layout."""
        index = self.cellview().index()
        nodes = [node for node in self.view.each_layer() if not node.has_children() and node.cellview() == index]
        shifts = {str(shift): shift for node in nodes for shift in node.trans}
        return list(shifts.values()) or [pya.DCplxTrans()]


def _leaves(positions: list[Any]) -> Iterator[Any]:
    for position in positions:
        if not position.current().has_children():
            yield position.current()
            continue
        child = position.dup()
        child.down_first_child()
        while not child.at_end():
            yield from _leaves([child])
            child.next_sibling(1)


def _first_placement(cell: Any, top_index: int, seen: set[int]) -> Any:
    if cell.cell_index() == top_index:
        return pya.DCplxTrans()
    for parent in cell.each_parent_inst():
        index = parent.parent_cell_index()
        if index not in seen:
            seen.add(index)
            above = _first_placement(cell.layout().cell(index), top_index, seen)
            if above is not None:
                return above * parent.child_inst().dcplx_trans
    return None
