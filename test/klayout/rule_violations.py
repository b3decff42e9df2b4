"""Prints the boxes, in µm, of the width and space violations of `layer` in the layout at `path`. Rules are in µm."""
import json

import pya

layout = pya.Layout()
layout.read(globals()["path"])
shapes = layout.top_cell().begin_shapes_rec(layout.layer(pya.LayerInfo.from_string(globals()["layer"])))
region = pya.Region(shapes).merged()
found = []
for kind, check in (("width", region.width_check), ("space", region.space_check)):
    for pair in check(round(float(globals()[kind]) / layout.dbu)).each():
        box = pair.bbox().to_dtype(layout.dbu)
        found.append({"kind": kind, "box_um": [box.left, box.bottom, box.right, box.top]})
print(json.dumps(found))
