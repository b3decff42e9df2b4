"""Writes a turned, mirrored and shifted copy of a layout. Globals: source, target, and move, such as "r90 1.5,2"."""
import pya

layout = pya.Layout()
layout.read(globals()["source"])
layout.top_cell().transform(pya.DTrans.from_s(globals()["move"]))
layout.write(globals()["target"])
