"""A scan's markers as plain values, which outlive their database."""
from __future__ import annotations

from typing import Any, NamedTuple

from .results import Result
from .review_marks import own_tags
from .tasks import in_slices


class Spot(NamedTuple):
    layer: str
    x_um: float
    y_um: float
    kind: str
    class_name: str
    category_path: str


def boxes_of(result: Result, spots: list[Spot]) -> list[Any]:
    database, wanted = result.database, set(spots)
    categories = [database.category_by_path(path).rdb_id() for path in sorted({spot.category_path for spot in spots})]
    return [next(iter(item.each_value())).box()
            for category in categories for item in database.each_item_per_category(category)
            if _spot_of(database, category, _numbers_of(item)) in wanted]


async def tagged_spots(result: Result) -> list[Spot]:
    """The markers that the user has tagged as waived, and no waiver covers yet."""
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
    return spot_at(database, database.category_by_id(category_id).path(), x_um, y_um)


def spot_at(database: Any, category_path: str, x_um: float, y_um: float) -> Spot | None:
    for layer in database.each_category():
        if category_path.startswith(layer.path() + "."):
            # The browser puts the cell's name after the path.
            below = category_path[len(layer.path()) + 1:].split(" [")[0]
            kind, class_name = below.replace("'", "").split(".")
            # KLayout reads a decimal a bit off from Python, and the same marker must give an equal spot.
            x_um, y_um = round(x_um, 6), round(y_um, 6)
            return Spot(layer.name(), x_um, y_um, kind, class_name, f"{layer.path()}.{below}")
    return None
