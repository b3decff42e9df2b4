"""Contours and fixes drawn over a view as markers, which are no part of the layout."""
from __future__ import annotations

from typing import Any, Iterator, NamedTuple

import pya

from .connection import Json
from .tasks import in_slices

_BOX_COLOUR = 0x909090
_FIX_COLOURS = {"add": 0x00C060, "cut": 0xFF00FF}
_SOLID, _HOLLOW, _DOTTED, _HATCHED = 0, 1, 2, 5
_DASHED = 2


class Colours(NamedTuple):
    """KLayout draws markers in the order of their colours' numbers, so the contour's must be the greater."""
    contour: int
    band: int
    band_pattern: int = _SOLID


PRINT_COLOURS = Colours(0xFF0000, 0xFEB840)
# A via's edge often lies in its metal's band, so the upper band lets the other layer show through.
PAIR_COLOURS = PRINT_COLOURS._replace(band_pattern=_DOTTED), Colours(0xA000FF, 0x9FB0F8)


def colours_like(colour: int) -> Colours:
    """The band is paler in green and blue only: with more red it would be drawn over the contour."""
    red, green, blue = colour.to_bytes(3, "big")
    contour = (max(red, 1), green, blue)
    band = (contour[0] - 1, (green + 255) // 2, (blue + 255) // 2)
    return Colours(*(int.from_bytes(bytes(rgb), "big") for rgb in (contour, band)))


def _points(run: list[float]) -> list[Any]:
    return [pya.DPoint(x, y) for x, y in zip(run[::2], run[1::2])]


def _shapes_of(prints: list[tuple[Json, Colours]]) -> Iterator[tuple[Any, int, int]]:
    for contours, colours in prints:
        yield from ((pya.DPolygon(_points(ring), True), colours.band, colours.band_pattern)
                    for ring in contours["band"])
        yield from ((pya.DPath(_points(line), 0), colours.contour, _HOLLOW) for line in contours["outline"])


class Overlay:
    def __init__(self) -> None:
        self._markers: list[Any] = []

    async def draw(self, view: Any, placements: list[Any], prints: list[tuple[Json, Colours]]) -> None:
        """Each print is a layer's `outline` and `band`. A dashed box shows where they end."""
        self.clear()
        frame = sum((pya.DBox(*contours["box_um"]) for contours, _ in prints), pya.DBox())
        for placement in placements:
            marker = self._mark(view, pya.DPolygon(frame).transformed(placement), _BOX_COLOUR, 1)
            marker.dither_pattern, marker.line_style = _HOLLOW, _DASHED
        async for shape, colour, pattern in in_slices(_shapes_of(prints), lambda: not view._destroyed()):
            for placement in placements:
                marker = self._mark(view, shape.transformed(placement), colour, 1 if pattern == _HOLLOW else 0)
                marker.dither_pattern = pattern

    def draw_fix(self, view: Any, placements: list[Any], moves: list[Json]) -> None:
        self.clear()
        for move in moves:
            for placement in placements:
                strip = pya.DPolygon(pya.DBox(*move["swept_um"])).transformed(placement)
                self._mark(view, strip, _FIX_COLOURS[move["action"]], 2).dither_pattern = _HATCHED

    def _mark(self, view: Any, shape: Any, colour: int, width: int) -> Any:
        marker = pya.Marker(view)
        marker.set(shape)
        marker.color = colour
        marker.line_width = width
        marker.vertex_size = 0
        marker.halo = 0
        self._markers.append(marker)
        return marker

    def clear(self) -> None:
        while self._markers:
            marker = self._markers.pop()
            if not marker._destroyed():
                marker._destroy()
