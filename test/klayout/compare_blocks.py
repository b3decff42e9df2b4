"""Prints what the block at `after` has that the one at `before` has not: other nets or transistors, and violations."""
from __future__ import annotations

import json
import os
import sys
from collections import Counter
from functools import cache
from typing import Any, Iterator

import pya

sys.dont_write_bytecode = True
sys.path.insert(0, os.path.dirname(__file__))
from pdk_rules import PDKS, Wiring  # noqa: E402

pdk = PDKS[globals()["technology"]]


class Block:
    def __init__(self, path: str) -> None:
        self.layout = pya.Layout()
        self.layout.read(path)

    def shapes(self, name: str) -> Any:
        return self.layout.top_cell().begin_shapes_rec(self.layout.layer(pya.LayerInfo.from_string(name)))

    @cache
    def region(self, name: str) -> Any:
        drawn = pya.Region(self.shapes(name)).merged()
        return drawn - self.region(pdk.poly_cut) if name == pdk.poly and pdk.poly_cut else drawn

    def dbu(self, um: float) -> int:
        return round(um / float(self.layout.dbu))

    def extract(self) -> tuple[Counter[Any], Counter[Any]]:
        """Each transistor by its place and size, and each net by its labels and the terminals on it."""
        extractor = pya.LayoutToNetlist("TOP", self.layout.dbu)
        poly, active = self.region(pdk.poly), self.region(pdk.active)
        vias = {via for rules in pdk.wiring.values() for via in rules.vias}
        layers = {name: self.region(name).dup() for name in [*pdk.wiring, *vias]} | {pdk.active: active - poly}
        gates = poly & active
        for name, region in [*layers.items(), ("gates", gates)]:
            extractor.register(region, name)
        extractor.extract_devices(pya.DeviceExtractorMOS3Transistor("MOS"),
                                  {"SD": layers[pdk.active], "G": gates, "P": layers[pdk.poly]})
        for region in layers.values():
            extractor.connect(region)
        pairs = [(name, via) for name, rules in pdk.wiring.items() for via in rules.vias]
        for one, other in pairs + pdk.joins + ([(pdk.active, pdk.contact)] if pdk.contact else []):
            extractor.connect(layers[one], layers[other])
        labels = [(name, pya.Texts(self.shapes(layer))) for name, rules in pdk.wiring.items() for layer in rules.labels]
        for number, (name, texts) in enumerate(labels):
            texts.flatten()
            extractor.register(texts, f"labels{number}")
            extractor.connect(layers[name], texts)
        extractor.extract_netlist()
        circuit = extractor.netlist().circuit_by_name("TOP")
        transistors = Counter((str(device.trans), round(device.parameter("L"), 5), round(device.parameter("W"), 5))
                              for device in circuit.each_device())
        nets = Counter((net.name, *sorted((str(end.device().trans), end.terminal_def().name == "G")
                                          for end in net.each_terminal())) for net in circuit.each_net())
        return transistors, nets

    def violations(self, name: str, rules: Wiring, near: Any) -> Iterator[tuple[str, Any]]:
        """Of the shapes in `near`, each as polygons."""
        drawn = self.region(name).interacting(near)
        square_dbu = self.layout.dbu ** 2
        yield "width", drawn.width_check(self.dbu(rules.width)).polygons(1)
        yield "space", drawn.space_check(self.dbu(rules.space)).polygons(1)
        yield "area", drawn.with_area(0, round(rules.area / square_dbu), False)
        yield "hole area", drawn.holes().with_area(0, round(rules.hole_area / square_dbu), False)
        yield "grid", drawn.grid_check(self.dbu(pdk.grid), self.dbu(pdk.grid)).polygons(1)
        if rules.pin:
            yield "pin", self.region(rules.pin).interacting(near) - self.region(name)
        for layer, (around, opposite) in rules.vias.items():
            vias = self.region(layer).interacting(near).overlapping(drawn)
            yield "enclosure", vias.sized(self.dbu(around)) - drawn
            yield "enclosure on two sides", pya.Region([
                via for via in vias.each()
                if not any(pya.Region(via.bbox().enlarged(*by)).inside(drawn).count()
                           for by in [(self.dbu(opposite), 0), (0, self.dbu(opposite))])])
        if name == pdk.poly:
            active = self.region(pdk.active).interacting(near)
            for rule, pairs in [
                ("end cap", drawn.enclosing_check(active, self.dbu(pdk.end_cap), False, pya.Region.Projection)),
                ("space to active", drawn.separation_check(active, self.dbu(pdk.poly_to_active))),
            ]:
                yield rule, pairs.polygons(1)
            if pdk.contact:
                contacts = self.region(pdk.contact).interacting(near).outside(drawn)
                yield "space to contact", drawn.separation_check(contacts, self.dbu(pdk.poly_to_contact)).polygons(1)


before, after = Block(globals()["before"]), Block(globals()["after"])
new = []
changed = []
for layer, wiring in pdk.wiring.items():
    changes = before.region(layer) ^ after.region(layer)
    if changes.is_empty():
        continue
    changed.append(layer)
    around = changes.sized(before.dbu(4 * wiring.space))
    for (rule, old), (_, found) in zip(*(block.violations(layer, wiring, around) for block in (before, after))):
        for polygon in ((found - old) if "area" not in rule else found.outside(old)).interacting(around).each():
            new.append({"layer": layer, "rule": rule, "box_um": str(polygon.bbox().to_dtype(before.layout.dbu))})

(old_transistors, old_nets), (transistors, nets) = before.extract(), after.extract()
print(json.dumps({
    "changedLayers": changed,
    "transistors": sum(old_transistors.values()),
    "nets": sum(old_nets.values()),
    "otherTransistors": sum(((transistors - old_transistors) + (old_transistors - transistors)).values()),
    "otherNets": sum(((nets - old_nets) + (old_nets - nets)).values()),
    "newViolations": new,
}))
