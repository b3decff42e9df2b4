"""The cell that a scan last sent whole. The engine judges a clip by that cell's technology, pitches and extent."""
from __future__ import annotations

from typing import Any, NamedTuple

from .clip import with_margin
from .snapshot import drawn_layers
from .target import Target

# A smaller cell is sent whole in the time that cutting a clip takes.
_MIN_BYTES = 200_000
# Of the cell's area.
_MAX_CLIP_SHARE = 0.25
_LARGE_CELL_SHARE = 0.01
# Of a layer's shapes, or of the instances. A technology and a pitch rest on several percent of them.
_MAX_EDITED_SHARE = 0.01
_FIRST_MARGIN_UM = 5.0


class _Census(NamedTuple):
    """What KLayout can tell of a cell without visiting its shapes."""
    # The database unit, each layer's extent and the cells' names.
    outline: object
    # In the large cells: the instances, and the shapes of each layer.
    counts: list[int]


def _census_of(target: Target) -> _Census:
    top, layout, layers = target.cell(), target.layout, drawn_layers(target)
    cells = [top, *map(layout.cell, top.called_cells())]
    large = [cell for cell in cells if cell.dbbox().area() >= _LARGE_CELL_SHARE * top.dbbox().area()]
    extents = [(str(info), str(top.bbox_per_layer(index))) for index, info in layers]
    return _Census((layout.dbu, extents, {cell.name for cell in cells}),
                   [sum(cell.child_instances() for cell in large),
                    *(sum(cell.shapes(index).size() for cell in large) for index, _ in layers)])


class SentCell:
    def __init__(self, target: Target, size_bytes: int) -> None:
        # The upload's number, once it has one.
        self.file: int | None = None
        # It grows as the engine asks, since only that knows the size of its windows.
        self.margin_um = _FIRST_MARGIN_UM
        self._target = target
        self._census = _census_of(target) if size_bytes >= _MIN_BYTES else None

    def clip_box(self, target: Target, region_um: list[float]) -> Any:
        """In database units. None if the whole cell should be sent instead."""
        if self._census is None or not self._target.is_same(target):
            return None
        box, extent = with_margin(region_um, self.margin_um), target.cell().dbbox()
        if not box.overlaps(extent) or (box & extent).area() > _MAX_CLIP_SHARE * extent.area():
            return None
        now = _census_of(target)
        if now.outline != self._census.outline or any(abs(count - before) > _MAX_EDITED_SHARE * before
                                                      for count, before in zip(now.counts, self._census.counts)):
            return None
        return box.to_itype(target.layout.dbu)
