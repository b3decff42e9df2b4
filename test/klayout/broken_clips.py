"""For each clip of `path`, on a grid of `grid` µm: whether its contours (3/0) join, split or lose a target (1/0)."""
import json

import pya

layout = pya.Layout()
layout.read(globals()["path"])
grid = float(globals()["grid"]) / layout.dbu
target, contours = (pya.Region(layout.top_cell().begin_shapes_rec(layout.layer(n, 0))).merged() for n in (1, 3))


def clip_of(polygon):
    middle = polygon.bbox().center()
    return f"{int(middle.x // grid)},{int(middle.y // grid)}"


clips = {clip_of(shape): False for shape in target.each()}
for shape in target.each():
    clips[clip_of(shape)] |= contours.overlapping(pya.Region(shape)).count() != 1
for contour in contours.each():
    if target.overlapping(pya.Region(contour)).count() > 1:
        clips[clip_of(contour)] = True
print(json.dumps(clips))
