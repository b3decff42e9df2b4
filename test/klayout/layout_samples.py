"""Writes one layout with a PCell, arrays and many like shapes into `folder`, under each setting of the writers."""
import random

import pya

random.seed(1)
layout = pya.Layout()
top, leaf = layout.create_cell("TOP"), layout.create_cell("LEAF")
metal, via = layout.layer(1, 0), layout.layer(2, 7)
leaf.shapes(metal).insert(pya.Polygon([pya.Point(0, 0), pya.Point(0, 70), pya.Point(30, 40), pya.Point(30, 0)]))
leaf.shapes(metal).insert(pya.Path([pya.Point(0, 0), pya.Point(200, 0), pya.Point(300, 100)], 20, 10, 5))
leaf.shapes(metal).insert(pya.Text("pin", 5, 5))
for n in range(300):
    x, y = random.randrange(-50, 50) * 100, random.randrange(-50, 50) * 100
    top.shapes(via).insert(pya.Box(x, y, x + 40, y + 20)).set_property(1, f"net{n % 5}")
    top.shapes(via).insert(pya.Box(0, 0, 10, 10).moved(n % 20 * 30, n // 20 * 50))
for n in range(16):
    top.insert(pya.CellInstArray(leaf.cell_index(), pya.Trans(n % 4, n % 8 > 3, n * n * 100, -9000)))
turned = pya.ICplxTrans(1.5, 17, True, 700, 900)
top.insert(pya.CellInstArray(leaf.cell_index(), turned, pya.Vector(900, 40), pya.Vector(-70, 800), 5, 4))
text = layout.create_cell("TEXT", "Basic", {"layer": pya.LayerInfo(1, 0), "text": "A8"})
top.insert(pya.CellInstArray(text.cell_index(), pya.Trans(0, 9000)))

folder = globals()["folder"]
layout.write(f"{folder}/context.gds")
layout.write(f"{folder}/context.gds.gz")
for level in (0, 2, 10):
    for strict in (False, True):
        options = pya.SaveLayoutOptions()
        options.format = "OASIS"
        options.oasis_compression_level = level
        options.oasis_strict_mode = options.oasis_write_cblocks = strict
        layout.write(f"{folder}/level{level}-{strict}.oas", options)
