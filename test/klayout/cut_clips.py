"""Has the plugin in `plugin` cut clips from a random hierarchy, and prints how each compares with the original."""
import json
import os
import random
import sys
import tempfile

import pya

sys.dont_write_bytecode = True
sys.path.insert(0, globals()["plugin"])
from klayout_hotspots.clip import clip_of  # noqa: E402

random.seed(1)


def point(reach):
    return pya.Point(random.randrange(-reach, reach), random.randrange(-reach, reach))


def build(is_editable):
    layout = pya.Layout(is_editable)
    layers = [layout.layer(1, 0), layout.layer(2, 0)]
    net = layout.properties_id([[1, "net"]])
    below = []
    for name, reach in [("LEAF", 500), ("BLOCK", 8000), ("TOP", 60000)]:
        cell = layout.create_cell(name)
        for _ in range(reach // 50):
            at = point(reach)
            cell.shapes(layers[0]).insert(pya.Box(at, at + pya.Vector(900, 70)))
            cell.shapes(layers[1]).insert(pya.Path([at, at + pya.Vector(0, 2000)], 80, 40, 0), net)
        for child in below:
            for angle, size in [(0, 1), (90, 1), (180, 2), (33, 1)]:
                placed = pya.ICplxTrans(size, angle, angle == 90, pya.Vector(point(reach)))
                cell.insert(pya.CellInstArray(child, placed), net)
            steps = pya.Vector(3000, 0), pya.Vector(0, 2500)
            cell.insert(pya.CellInstArray(child, pya.Trans(point(reach)), *steps, 3, 2))
        below.append(cell.cell_index())
    cell.shapes(layout.layer(3, 0)).insert(pya.Box(90000, 90000, 91000, 91000))
    return layout, cell


def shapes_in(cell, info, box):
    """Each with the cell that draws it, and whole."""
    found, shapes = [], cell.begin_shapes_rec_touching(cell.layout().layer(info), box)
    while not shapes.at_end():
        polygon = shapes.shape().polygon.transformed(shapes.trans())
        if polygon.touches(box):
            found.append((shapes.cell().name, str(polygon)))
        shapes.next()
    return sorted(found)


def compare(top, box):
    layers = list(zip(top.layout().layer_indexes(), top.layout().layer_infos()))
    read = pya.Layout()
    with tempfile.TemporaryDirectory() as folder:
        clip_of(top, layers, box).write(os.path.join(folder, "clip.oas"))
        read.read(os.path.join(folder, "clip.oas"))
    clip = read.top_cell()
    wanted = [shapes_in(top, info, box) for _, info in layers]
    return {"is_same": wanted == [shapes_in(clip, info, box) for _, info in layers],
            "cells": sorted({name for shapes in wanted for name, _ in shapes}),
            "layers": sum(not clip.bbox_per_layer(index).empty() for index in read.layer_indexes()),
            "share": clip.shapes(read.layer(1, 0)).size() / top.shapes(0).size()}


results = []
for is_editable in (True, False):
    layout, top = build(is_editable)
    for instance in top.each_inst():
        middle = instance.bbox().center()
        results.append(compare(top, pya.Box(middle, middle + pya.Vector(3000, 2000))))
print(json.dumps(results))
