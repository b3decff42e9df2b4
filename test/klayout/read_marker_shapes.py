"""Prints the boxes and texts of the flat layout `path` as JSON, in database units, by layer."""
import json

import pya

layout = pya.Layout()
layout.read(globals()["path"])
cell = layout.top_cell()
layers = {}
for index in layout.layer_indexes():
    info = layout.get_info(index)
    shapes = list(cell.shapes(index).each())
    boxes = [shape.bbox() for shape in shapes if not shape.is_text() and shape.polygon.is_box()]
    layers[f"{info.layer}/{info.datatype}"] = {
        "name": info.name,
        "boxes": sorted([box.left, box.bottom, box.right, box.top] for box in boxes),
        "texts": sorted([shape.text.x, shape.text.y, shape.text_string] for shape in shapes if shape.is_text()),
    }
print(json.dumps({"dbu_um": round(layout.dbu, 12), "cell": cell.name, "layers": layers}))
