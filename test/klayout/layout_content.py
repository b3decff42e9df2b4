"""Prints the flattened polygons and texts of the files 0.layout, 1.layout, ... in `folder`, in database units."""
import json

import pya


def layer_content(layout, index):
    rings, texts = [], []
    found = layout.top_cell().begin_shapes_rec(index)
    while not found.at_end():
        shape = found.shape()
        if shape.is_text():
            text = shape.text.transformed(found.trans())
            texts.append([text.x, text.y, text.string])
        else:
            polygon = shape.polygon.transformed(found.trans())
            rings.append([value for point in polygon.each_point_hull() for value in (point.x, point.y)])
        found.next()
    return {"name": layout.get_info(index).name, "rings": rings, "texts": texts}


def file_content(path):
    layout = pya.Layout()
    layout.read(path)
    infos = {index: layout.get_info(index) for index in layout.layer_indexes()}
    layers = {f"{info.layer}/{info.datatype}": layer_content(layout, index) for index, info in infos.items()}
    return {"dbuUm": layout.dbu, "cell": layout.top_cell().name, "layers": layers}


print(json.dumps([file_content(f"{globals()['folder']}/{n}.layout") for n in range(int(globals()["count"]))]))
