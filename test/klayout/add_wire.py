"""Writes `source` to `target` with one short wire more on `layer`, in the middle of the top cell."""
import pya

layout = pya.Layout()
layout.read(globals()["source"])
top = layout.top_cell()
middle = top.dbbox().center()
wire = pya.DBox(middle.x, middle.y, middle.x + 3, middle.y + 0.14)
top.shapes(layout.layer(pya.LayerInfo.from_string(globals()["layer"]))).insert(wire)
layout.write(globals()["target"])
