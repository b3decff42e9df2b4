"""Prints, for each file listed in `paths`, what KLayout finds on each layer of each top cell, in database units."""
import json

import pya


def slanted(polygon):
    return any(e.dx() != 0 and e.dy() != 0 and abs(e.dx()) != abs(e.dy()) for e in polygon.each_edge())


def needs_rounding(layout, top, index):
    """Whether the layer has edges or instances that leave the grid."""
    for cell in [top] + [layout.cell(child) for child in top.called_cells()]:
        if cell.bbox_per_layer(index).empty():
            continue
        for instance in cell.each_inst() if cell.cell_index() in complex_parents else []:
            if instance.is_complex() and not instance.cell.bbox_per_layer(index).empty():
                return True
        if any(slanted(s.polygon) for s in cell.shapes(index).each(pya.Shapes.SPolygons | pya.Shapes.SPaths)):
            return True
    return False


def layer_facts(layout, top, index):
    region = pya.Region(top.begin_shapes_rec(index))
    region.merged_semantics = False
    area = region.area()
    if area == 0:
        return []
    box = region.bbox()
    info = layout.get_info(index)
    # Region.count() of KLayout 0.28 is too high for some arrays, so small layers are counted one by one.
    count = region.count()
    if count < 10_000:
        count = sum(1 for _ in region.each())
    return [{
        "layer": f"{info.layer}/{info.datatype}", "polygons": count, "area": area,
        "box": [box.left, box.bottom, box.right, box.top], "exact": not needs_rounding(layout, top, index),
    }]


facts = {}
for path in json.loads(globals()["paths"]):
    layout = pya.Layout()
    layout.read(path)
    complex_parents = {c.cell_index() for c in layout.each_cell() if any(i.is_complex() for i in c.each_inst())}
    facts[path] = {"dbuUm": layout.dbu, "cells": {
        top.name: [row for index in layout.layer_indexes() for row in layer_facts(layout, top, index)]
        for top in layout.top_cells()
    }}
print(json.dumps(facts))
