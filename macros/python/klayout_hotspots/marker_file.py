"""An open marker database, for the engine: as a .lyrdb with all that labels are read from, or as a list of items.

KLayout's own `save` would hold the interface, and would point the browser's Save and Reload at our temporary file.
"""
from __future__ import annotations

import json
from html import escape
from typing import IO, Any, Iterator

from .problem import Problem
from .review_marks import values_of
from .tasks import in_slices

UNLOADED = "The marker database was unloaded or replaced. Choose Train from markers again."


async def write_markers(database: Any, sink: IO[bytes]) -> None:
    async for line in in_slices(_lines(database), lambda: not database._destroyed()):
        sink.write(f"{line}\n".encode())
    if database._destroyed():
        raise Problem(UNLOADED)


async def write_items(database: Any, sink: IO[bytes]) -> None:
    """See `lyrdb/read` in docs/protocol.md."""
    async for item in in_slices(database.each_item(), lambda: not database._destroyed()):
        box = next(iter(item.each_value())).box()
        line = {"category": database.category_by_id(item.category_id()).path(), "tags": item.tags_str,
                "box_um": [box.left, box.bottom, box.right, box.top], "values": values_of(database, item)}
        sink.write(f"{json.dumps(line)}\n".encode())
    if database._destroyed():
        raise Problem("The markers were unloaded or replaced.")


def _text(name: str, text: str) -> str:
    return f"<{name}>{escape(text, quote=False)}</{name}>"


def _lines(database: Any) -> Iterator[str]:
    yield "<report-database>" + _text("top-cell", database.top_cell_name)
    yield "<cells>"
    for cell in database.each_cell():
        yield f"<cell>{_text('name', cell.name())}{_text('variant', cell.variant())}<references>"
        for reference in cell.each_reference():
            parent = database.cell_by_id(reference.parent_cell_id)
            yield f"<ref>{_text('parent', parent.qname())}{_text('trans', str(reference.trans))}</ref>"
        yield "</references></cell>"
    yield "</cells><items>"
    for item in database.each_item():
        category, cell = database.category_by_id(item.category_id()), database.cell_by_id(item.cell_id())
        shapes = "".join(_text("value", value.to_s()) for value in item.each_value()
                         if not (value.is_float() or value.is_string()))
        yield (f"<item>{_text('tags', item.tags_str)}{_text('category', category.path())}"
               f"{_text('cell', cell.qname())}<values>{shapes}</values></item>")
    yield "</items></report-database>"
