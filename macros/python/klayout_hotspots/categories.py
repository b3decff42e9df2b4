"""The categories of a marker database, as they are offered for training."""
from __future__ import annotations

import re
from collections import Counter
from typing import Any, NamedTuple

# One name of a path such as '68/20'.bridge.c41f09.
_NAME = re.compile(r"""'(?:\\.|[^'\\])*'|[^.]+""")


class Category(NamedTuple):
    names: tuple[str, ...]
    markers: int


def categories_of(database: Any) -> list[Category]:
    """The categories with markers, two levels deep. For a scan these are layer and kind, and not its many classes."""
    # KLayout 0.28 lets no script go to a category's children or parent, so they are found from the items' paths.
    used = Counter(item.category_id() for item in database.each_item())
    paths = {tuple(_NAME.findall(database.category_by_id(number).path())[:2]): None for number in sorted(used)}
    # A category with markers of its own cannot be chosen without those under it.
    offered = [path for path in paths if len(path) == 1 or path[:1] not in paths]
    lines = [[database.category_by_path(".".join(path[:depth + 1])) for depth in range(len(path))] for path in offered]
    return [Category(tuple(category.name() for category in line), line[-1].num_items()) for line in lines]
