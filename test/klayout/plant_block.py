"""Plants `count` faults in each of the `layers` of the block at `path`, and writes it to `out` with its hierarchy.

A third are necks. The others are edges that move up to a neighbour, and half of those then carry a label, and a pin
if the PDK has them. So the easiest fix often lies under a via, a pin or an end cap. Prints where the faults are.
With `cells`, the block is a row of these cells of a library, placed twice. `region` limits the faults to a box in µm.
"""
from __future__ import annotations

import json
import os
import random
import sys
from typing import Any, Iterator

import pya

sys.dont_write_bytecode = True
sys.path.insert(0, os.path.dirname(__file__))
from pdk_rules import PDKS, Wiring  # noqa: E402

given = globals()
pdk = PDKS[given["technology"]]
layout = pya.Layout(True)
layout.read(given["path"])
rng = random.Random(int(given.get("seed", 1)))
grid = max(round(pdk.grid / layout.dbu), round(0.005 / layout.dbu) if pdk.grid > 0.001 else 1)


def index_of(name: str) -> int:
    return int(layout.layer(pya.LayerInfo.from_string(name)))


def on_grid(length: float) -> int:
    return grid * round(length / grid)


def rows_of(names: list[str]) -> Any:
    block, x = layout.create_cell("BLOCK"), 0
    for cell in map(layout.cell, names):
        for y in (0, round(10 / layout.dbu)):
            block.insert(pya.CellInstArray(cell.cell_index(), pya.Trans(x - cell.bbox().left, y)))
        x += on_grid(cell.bbox().width())
    return block


top = rows_of(given["cells"].split(",")) if "cells" in given else layout.top_cell()
area = pya.DBox(*map(float, given["region"].split(","))).to_itype(layout.dbu) if "region" in given else top.bbox()


def region_of(name: str) -> Any:
    return pya.Region(top.begin_shapes_rec_touching(index_of(name), area)).merged()


def channels(pairs: Any, shortest: int) -> Iterator[tuple[Any, bool]]:
    """The strips between facing edges, shuffled, and whether each runs along x."""
    found = {(box.left, box.bottom, box.right, box.top, pair.first.dy() == 0)
             for pair in pairs.each() for box in [pair.bbox()]
             if pair.first.dx() * pair.first.dy() == 0 and pair.first.length() >= shortest and box.inside(area)}
    for *corners, along_x in rng.sample(sorted(found), len(found)):
        yield pya.Box(*corners), along_x


def piece_of(box: Any, along_x: bool, length: int) -> Any:
    low, high = (box.left, box.right) if along_x else (box.bottom, box.top)
    start = low + on_grid(rng.uniform(0, max(high - low - length, 0)))
    end = min(start + length, high)
    return pya.Box(start, box.bottom, end, box.top) if along_x else pya.Box(box.left, start, box.right, end)


def cut(name: str, strips: Any) -> None:
    """The instances under the cut are flattened, so that the fault is in one place only."""
    box = strips.bbox()
    while instances := [one for one in top.each_overlapping_inst(box) if one.bbox(index_of(name)).overlaps(box)]:
        instances[0].flatten()
    shapes = top.shapes(index_of(name))
    for shape in [one for one in shapes.each_overlapping(box) if not one.is_text()]:
        rest = pya.Region(shape.polygon) - strips
        shapes.erase(shape)
        shapes.insert(rest)


def plant(name: str, rules: Wiring, count: int) -> list[dict[str, Any]]:
    width, space = (round(um / layout.dbu) for um in (rules.width, rules.space))
    drawn = region_of(name)
    # A neck there would change a transistor or bare a via, which is no fault of printing.
    under = [*rules.vias, *([pdk.active] if name == pdk.poly else [])]
    fixed = sum(map(region_of, under), pya.Region())
    active = region_of(pdk.active) if name == pdk.poly else pya.Region()
    necks = channels(drawn.width_check(round(1.3 * width), False, pya.Region.Projection), 3 * width)
    gaps = channels(drawn.space_check(round(2 * space), False, pya.Region.Projection), width)
    places: list[Any] = []
    faults = []
    for number in range(count):
        is_neck = number % 3 == 0
        for box, along_x in necks if is_neck else gaps:
            piece = piece_of(box, along_x, on_grid((3 if is_neck else 5) * width))
            blocked = not ((fixed if is_neck else active) & pya.Region(piece.enlarged(grid, grid))).is_empty()
            if not blocked and all(piece.center().distance(other) > 10 * width for other in places):
                break
        else:
            continue
        places.append(piece.center())
        across = piece.height() if along_x else piece.width()
        if is_neck:
            trim = on_grid((across - 0.4 * width) / 2)
            cut(name, pya.Region(piece) - pya.Region(piece.enlarged(0, -trim) if along_x else piece.enlarged(-trim, 0)))
        else:
            shift = rng.choice([-1, 1]) * on_grid(0.35 * space)
            bump = piece & (piece.moved(0, shift) if along_x else piece.moved(shift, 0))
            top.shapes(index_of(name)).insert(bump)
            if number % 3 == 2 and rules.labels:
                top.shapes(index_of(rules.labels[0])).insert(pya.Text(f"planted{number}", pya.Trans(bump.center())))
                if rules.pin:
                    top.shapes(index_of(rules.pin)).insert(bump)
        centre = piece.center().to_dtype(layout.dbu)
        faults.append({"layer": name, "x_um": centre.x, "y_um": centre.y, "reach_um": 3 * rules.width})
    return faults


planted = [fault for name in given["layers"].split(",") for fault in plant(name, pdk.wiring[name], int(given["count"]))]
top.write(given["out"])
print(json.dumps(planted))
