"""Keys that reach into one table of a list, by its number or its name, such as `limits.budget.at_most`."""

import re
from collections.abc import Mapping
from typing import Any, NamedTuple

from infraccs.settings.schema import listed_section, walk
from infraccs.settings.tables import is_none

LISTS = [key for key, field in walk() if listed_section(field)]


class ItemKey(NamedTuple):
    owner: str
    item: str
    path: list[str]

    def index_in(self, tables: Any) -> int | None:
        for index, table in enumerate(tables if isinstance(tables, list) else ()):
            if isinstance(table, Mapping) and self.item in (str(index + 1), table.get("name")):
                return index
        return None


def item_key(key: str) -> ItemKey | None:
    """`limits[1].at_most` is read as `limits.1.at_most`."""
    key = re.sub(r"\[(\w+)\]", r".\1", key)
    for owner in LISTS:
        if key.startswith(f"{owner}."):
            item, *path = key.removeprefix(f"{owner}.").split(".")
            return ItemKey(owner, item, path) if path else None
    return None


def with_value(table: Any, path: list[str], value: Any) -> dict[str, Any]:
    """A copy of the table with one nested key set, or taken out by the value "none"."""
    name, *rest = path
    copy = {str(key): item for key, item in table.items()} if isinstance(table, Mapping) else {}
    if name == "columns" and len(rest) == 1:  # here "none" says that the file has no such column
        copy[name] = with_value(copy.get(name), rest, None) | {rest[0]: value}
    elif rest:
        copy[name] = with_value(copy.get(name), rest, value)
    elif is_none(value):
        copy.pop(name, None)
    else:
        copy[name] = value
    return copy
