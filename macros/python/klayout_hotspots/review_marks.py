"""What the user has marked in the browser, for the engine to write into the next marker database.

KLayout 0.28 gives scripts only constant items, so marks cannot be set once that database is loaded.
"""
from __future__ import annotations

import json
from typing import IO, Any

from .tasks import in_slices

_REVIEW_TAGS = {"waived", "important", "red", "yellow", "green", "blue"}
# The engine's tag for what a waiver file covers. That follows the file, and is not the user's mark.
_BY_WAIVER = "by-waiver"
_ENGINE_FLAGS = {"error": ["red"], "warning": ["yellow"], "info": []}
# How a PNG of the engine's size begins, in base64. Any other picture is the user's own snapshot.
_ENGINE_PICTURE = "iVBORw0KGgoAAAANSUhEUgAAAPsAAAD7"


def own_tags(item: Any) -> list[str]:
    tags = item.tags_str.replace("'", "").split(",")
    return [tag for tag in tags if tag in _REVIEW_TAGS and not (tag == "waived" and _BY_WAIVER in tags)]


def comment_of(item: Any) -> str:
    """KLayout 0.28 has no comments."""
    return str(getattr(item, "comment", ""))


def values_of(database: Any, item: Any) -> dict[str, Any]:
    return {database.tag_name(value.tag_id): value.float() if value.is_float() else value.string()
            for value in item.each_value() if value.tag_id}


async def write_marks(database: Any, sink: IO[bytes], with_pictures: bool = False) -> None:
    """Writes a line of JSON for each item that the user has touched. See `lyrdb/write` in docs/protocol.md."""
    async for item in in_slices(database.each_item(), lambda: not database._destroyed()):
        values = iter(item.each_value())
        box, severity = next(values).box(), next(values).string()
        tags, image = own_tags(item), item.image_str
        extras = {"visited": item.is_visited(), "comment": comment_of(item),
                  "image": "" if image.startswith(_ENGINE_PICTURE) and not with_pictures else image}
        if any(extras.values()) or tags != _ENGINE_FLAGS.get(severity):
            mark = {"category": database.category_by_id(item.category_id()).path(), "severity": severity,
                    "box_um": [box.left, box.bottom, box.right, box.top], "tags": tags, **extras}
            sink.write(f"{json.dumps(mark)}\n".encode())
