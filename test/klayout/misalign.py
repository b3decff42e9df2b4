"""Moves `count` vias and `count` gate ends in the block at `path`, and writes it to `out`. Prints where they are.

A via moves just until one of its metals covers half of it. A gate's end is drawn back to the edge of its active area,
or a little past that. The layers that change are flattened. `region` limits the faults to a box in µm, and `vias` to
these via layers.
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
from pdk_rules import PDKS  # noqa: E402

given = globals()
pdk = PDKS[given["technology"]]
layout = pya.Layout(True)
layout.read(given["path"])
top = layout.top_cell()
rng = random.Random(int(given.get("seed", 1)))
area = pya.DBox(*map(float, given["region"].split(","))).to_itype(layout.dbu) if "region" in given else top.bbox()
apart = round(8 * pdk.wiring[pdk.poly].width / layout.dbu)
taken: list[Any] = []


def index_of(name: str) -> int:
    return int(layout.layer(pya.LayerInfo.from_string(name)))


def under(name: str, box: Any) -> Any:
    return pya.Region(top.begin_shapes_rec_touching(index_of(name), box)) & pya.Region(box)


def boxes_of(region: Any) -> list[Any]:
    inner = area.enlarged(-1, -1)
    return sorted(one.bbox() for one in region.merged().each() if one.is_box() and one.bbox().inside(inner))


def is_free(box: Any) -> bool:
    return all(box.center().distance(other) > apart for other in taken)


def fault_at(kind: str, name: str, box: Any) -> dict[str, Any]:
    taken.append(box.center())
    um = box.to_dtype(layout.dbu)
    return {"kind": kind, "layer": name, "box_um": [um.left, um.bottom, um.right, um.top]}


def replace(name: str, removed: Any, added: Any) -> None:
    shapes = pya.Region(top.begin_shapes_rec(index_of(name))) - removed + added
    shapes.flatten()
    layout.clear_layer(index_of(name))
    top.shapes(index_of(name)).insert(shapes)


def half_off(via: Any, metals: list[str]) -> Iterator[Any]:
    side = min(via.width(), via.height())
    for step in range(1, 31):
        for dx, dy in rng.sample([(1, 0), (-1, 0), (0, 1), (0, -1)], 4):
            moved = via.moved(dx * (step * side // 20), dy * (step * side // 20))
            if any(2 * under(metal, moved).area() <= moved.area() for metal in metals):
                yield moved


def move_vias(count: int) -> Iterator[dict[str, Any]]:
    """Of the vias that join just two wiring layers, each layer's in turn."""
    names = sorted({via for wiring in pdk.wiring.values() for via in wiring.vias})
    joined = {name: [metal for metal, wiring in pdk.wiring.items() if name in wiring.vias] for name in names}
    left = {name: boxes_of(under(name, area)) for name in names
            if len(joined[name]) == 2 and name in given["vias"].split(",")}
    removed, added = ({name: pya.Region() for name in left} for _ in range(2))
    while count > 0 and any(left.values()):
        for name in [name for name in left if left[name]][:count]:
            via = left[name].pop(rng.randrange(len(left[name])))
            lands = is_free(via) and all(under(metal, via).area() == via.area() for metal in joined[name])
            moved = next(half_off(via, joined[name]), None) if lands else None
            # A contact that slips from the gate layer onto the active area still lands.
            if moved and (under(name, moved.enlarged(1, 1)) - pya.Region(via)).is_empty() and (
                    pdk.poly not in joined[name] or under(pdk.active, moved).is_empty()):
                removed[name].insert(via)
                added[name].insert(moved)
                count -= 1
                yield fault_at("via", name, moved)
    for name in left:
        if not added[name].is_empty():
            replace(name, removed[name], added[name])


def trim_gates(count: int) -> Iterator[dict[str, Any]]:
    poly, active = under(pdk.poly, area), under(pdk.active, area)
    if pdk.poly_cut:
        poly -= under(pdk.poly_cut, area)
    caps = boxes_of(poly - active)
    removed = pya.Region()
    for cap in rng.sample(caps, len(caps)):
        beside = [(dx, dy) for dx, dy in [(1, 0), (-1, 0), (0, 1), (0, -1)]
                  if not (under(pdk.active, cap.moved(dx, dy)) & under(pdk.poly, cap.moved(dx, dy))).is_empty()]
        if count == 0 or len(beside) != 1 or not is_free(cap):
            continue
        dx, dy = beside[0]
        inside = round(rng.choice([0, 0.2, 0.5]) * (cap.height() if dx else cap.width()))
        trimmed = cap + cap.moved(dx * inside, dy * inside)
        removed.insert(trimmed)
        count -= 1
        yield fault_at("gate", pdk.poly, trimmed)
    replace(pdk.poly, removed, pya.Region())


faults = [*move_vias(int(given["count"])), *trim_gates(int(given["count"]))]
layout.write(given["out"])
print(json.dumps(faults))
