"""Prints the FreePDK45 rules that the layout at `path` breaks, by their names in the rule book, up to metal3.

`stricter` makes each rule that many nanometres harder to keep. The database unit must be 1 nm.
"""
from __future__ import annotations

import json
from typing import Any, Iterator

import pya

layout = pya.Layout()
layout.read(globals()["path"])
more = int(globals().get("stricter", 0))
(active, pwell, nwell, nimplant, pimplant, poly, contact, metal1, via1, metal2, via2, metal3) = (
    pya.Region(layout.top_cell().begin_shapes_rec(layout.layer(number, 0))).merged()
    for number in (1, 2, 3, 4, 5, 9, 10, 11, 12, 13, 14, 15))
gates = poly & active


def narrow(shapes: Any, nm: int) -> Any:
    return shapes.width_check(nm + more)


def close(shapes: Any, nm: int) -> Any:
    return shapes.space_check(nm + more)


def near(shapes: Any, others: Any, nm: int) -> Any:
    return shapes.separation_check(others, nm + more)


def other_size(cuts: Any, nm: int) -> Any:
    return cuts.edges().with_length(nm + more, True)


def unenclosed(inner: Any, outer: Any, nm: int) -> Any:
    return inner.sized(nm + more) - outer


def unextended(inner: Any, outer: Any, nm: int) -> Any:
    """The rectangles past which `outer` does not run that far on two opposite sides."""
    return pya.Region([one for one in inner.each() if not any(
        (pya.Region(one.bbox().enlarged(*by)) - outer).is_empty() for by in [(nm + more, 0), (0, nm + more)])])


def close_to_wide(metal: Any) -> Any:
    """Beside metal that is over 90 nm wide and 300 nm long. Wider classes need more space, and are refused."""
    wide = metal.sized(-45).sized(45).edges().with_length(300, None, False) & metal.edges()
    return (wide.extended_out(90 + more) & metal) + metal.sized(-135)


def checks() -> Iterator[tuple[str, Any]]:
    yield "WELL.1", nwell & pwell
    yield "WELL.2", close(nwell, 225) + close(pwell, 225)
    yield "WELL.4", narrow(nwell, 200) + narrow(pwell, 200)
    yield "POLY.1", narrow(poly, 50)
    yield "POLY.2", close(gates, 140)
    yield "POLY.3", unextended(gates, poly, 55)
    yield "POLY.4", unextended(gates, active, 70)
    yield "POLY.5", near(poly, active, 50)
    yield "POLY.6", close(poly, 75)
    yield "ACTIVE.1", narrow(active, 90)
    yield "ACTIVE.2", close(active, 80)
    yield "ACTIVE.3", unenclosed(active.interacting(nwell), nwell, 55) + unenclosed(active.outside(nwell), pwell, 55)
    yield "IMPLANT.1", near(nimplant, gates & pimplant, 70) + near(pimplant, gates & nimplant, 70)
    yield "IMPLANT.2", near(nimplant, contact, 25) + near(pimplant, contact, 25)
    yield "IMPLANT.3", narrow(nimplant, 45) + narrow(pimplant, 45)
    yield "IMPLANT.4", close(nimplant, 45) + close(pimplant, 45)
    yield "IMPLANT.5", nimplant & pimplant
    yield "CONTACT.1", other_size(contact, 65)
    yield "CONTACT.2", close(contact, 75)
    yield "CONTACT.3", contact - (active ^ poly)
    yield "CONTACT.4", unenclosed(contact.interacting(active), active, 5)
    yield "CONTACT.5", unenclosed(contact.interacting(poly), poly, 5)
    yield "CONTACT.6", near(contact, poly, 35)
    for level, metal, size, below, above in [(1, metal1, 65, contact, via1), (2, metal2, 70, via1, via2),
                                             (3, metal3, 70, via2, pya.Region())]:
        yield f"METAL{level}.1", narrow(metal, size)
        yield f"METAL{level}.2", close(metal, size)
        yield f"METAL{level}.3", unextended(below, metal, 35)
        yield f"METAL{level}.4", unextended(above, metal, 35)
        yield f"METAL{level}.5", close_to_wide(metal)
    for level, via, size, space in [(1, via1, 65, 75), (2, via2, 70, 85)]:
        yield f"VIA{level}.1", other_size(via, size)
        yield f"VIA{level}.2", close(via, space)
    for shapes in (active, poly, contact, metal1, via1, metal2, via2, metal3):
        yield "GRID", shapes.grid_check(5 + more, 5 + more)


print(json.dumps(sorted({rule for rule, found in checks() if not found.is_empty()})))
