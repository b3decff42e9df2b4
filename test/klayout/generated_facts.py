"""Prints what KLayout measures on each layout of `cases`: JSON, with the path, layer, width and space in µm of each."""
import json

import pya


def facts(case):
    layout = pya.Layout()
    layout.read(case["path"])

    def merged(name):
        return pya.Region(layout.top_cell().begin_shapes_rec(layout.layer(pya.LayerInfo.from_string(name)))).merged()

    def dbu(key):
        return round(case.get(key, 0) / layout.dbu)

    region = merged(case["layer"])
    # A via's wires: the horizontal layer, then the vertical one.
    reaches = zip(case.get("wires", []), [(dbu("enclosure"), 0), (0, dbu("enclosure"))])
    return {
        "polygons": region.count(),
        "bent": region.non_rectangles().count(),
        "width": region.width_check(dbu("width")).count(),
        "space": region.space_check(dbu("space")).count(),
        "unenclosed": sum((region.sized(dx, dy, 2) - merged(name)).count() for name, (dx, dy) in reaches),
    }


with open(globals()["cases"], encoding="utf-8") as file:
    print(json.dumps([facts(case) for case in json.load(file)]))
