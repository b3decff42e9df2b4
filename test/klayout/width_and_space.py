"""Prints how often layer 1/0 of the layout at `path` breaks the rules `width` and `space`, given in database units."""
import json

import pya

layout = pya.Layout()
layout.read(globals()["path"])
region = pya.Region(layout.top_cell().begin_shapes_rec(layout.layer(1, 0))).merged()
print(json.dumps({
    "polygons": region.count(),
    "width": region.width_check(int(globals()["width"])).count(),
    "space": region.space_check(int(globals()["space"])).count(),
}))
