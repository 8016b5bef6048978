"""A scenario's settings are three layers of dotted keys, each over the last: the file, the scenario, and --set."""

from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from infraccs.messages.faults import Faults, nearest
from infraccs.settings.amounts import target_shape
from infraccs.settings.chain import CHOSEN_WAYS, GIVEN_WAYS
from infraccs.settings.items import LISTS, item_key, with_value
from infraccs.settings.schema import subsection, walk
from infraccs.settings.tables import TABLE_KEYS, is_none

KEYS = {key: field for key, field in walk() if not subsection(field)}
SECTIONS = [key for key, field in walk() if subsection(field)]
_GIVEN, _CHOSEN = ({f"capture.{way}" for way in ways} for ways in (GIVEN_WAYS, CHOSEN_WAYS))
_TOTAL = "capture.total_mtpa"
_TARGET = "capture.target_mtpa"
_BY_YEAR = {_TOTAL, *_CHOSEN}


class Entry(NamedTuple):
    value: Any
    origin: str


Layer = dict[str, Entry]


def make_layer(table: Mapping[str, Any], origin: str, faults: Faults) -> Layer:
    """The known keys of a nested or dotted table. The others are noted as faults."""
    layer: Layer = {}
    within: list[tuple[str, Any]] = []
    for key, value in _flatten(table):
        if key in KEYS:
            layer[key] = Entry(None if _unsets(key, value) else value, origin)
        elif item_key(key):
            layer[key] = Entry(value, origin)
        elif (owner := ".".join(key.split(".")[:2])) in {*TABLE_KEYS, *_BY_YEAR}:
            for name in reversed(key.split(".")[2:]):
                value = {name: value}
            within.append((owner, value))
        elif key in SECTIONS:
            example = next(known for known in KEYS if known.startswith(f"{key}."))
            faults.add(f"{key} ({origin})", f"is a section, and takes no value. Set its keys, such as {example}.")
        else:
            faults.add(f"{key} ({origin})", f"unknown key. {_suggestion(key)}")
    for owner, keys in within:  # last, as a file's name alone would replace them
        _put(layer, owner, Entry(keys, origin))
    return layer


def stack(*layers: Layer) -> Layer:
    """Each layer over the one before."""
    merged: Layer = {}
    for layer in layers:
        for key in _displaced_by(layer):
            merged.pop(key, None)
        for key, entry in layer.items():
            _put(merged, key, entry)
        _put_in_lists(merged)
    return merged


def _put_in_lists(layer: Layer) -> None:
    """Moves each key of one table of a list into that table. A key whose table is not there stays."""
    for key, entry in list(layer.items()):
        if (target := item_key(key)) and target.owner in layer:
            tables, origin = layer[target.owner]
            if (index := target.index_in(tables)) is not None:
                tables = list(tables)
                tables[index] = with_value(tables[index], target.path, entry.value)
                origins = origin if entry.origin in origin else f"{origin} and {entry.origin}"
                layer[target.owner] = Entry(tables, origins)
                del layer[key]


def nest(layer: Layer) -> dict[str, Any]:
    """The nested table that the schema validates."""
    table: dict[str, Any] = {section: {} for section in SECTIONS if "." not in section}
    for key, entry in layer.items():
        *sections, name = key.split(".")
        inner = table
        for section in sections:
            inner = inner.setdefault(section, {})
        inner[name] = entry.value
    return table


def _flatten(table: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    for name, value in table.items():
        key = f"{prefix}{name}"
        if isinstance(value, Mapping) and _has_keys_of_its_own(key, value):
            yield from _flatten(value, f"{key}.")
        else:
            yield key, value


def _has_keys_of_its_own(key: str, table: Mapping[str, Any]) -> bool:
    if key in SECTIONS or not table:
        return key in SECTIONS
    if key in LISTS:  # as in `limits.1.at_most`
        return all(isinstance(value, Mapping) for value in table.values())
    return key in _BY_YEAR or key not in KEYS


def _unsets(key: str, value: Any) -> bool:
    # TOML has no null, yet a scenario must be able to take back an optional key.
    return KEYS[key].default is None and is_none(value) and not _names_a_column(key)


def _names_a_column(key: str) -> bool:
    return key.startswith(("sources.columns.", "sinks.columns."))


def _put(layer: Layer, key: str, entry: Entry) -> None:
    below = layer.get(key)
    # Where there is no header to take back, "none" stays, and says that no column is to be read.
    if _names_a_column(key) and is_none(entry.value) and below and below.value and not is_none(below.value):
        entry = Entry(None, entry.origin)
    if below and isinstance(entry.value, dict) and not (key == _TARGET and _differ_in_kind(below, entry)):
        is_name = key in TABLE_KEYS and isinstance(below.value, str)
        entry = Entry(_merged({"file": below.value} if is_name else below.value, entry.value), entry.origin)
    layer[key] = entry


def _differ_in_kind(below: Entry, above: Entry) -> bool:
    """Whether two layers give a target in different ways: for the region, by country, or in a file."""
    shapes = {
        target_shape({"file": value} if isinstance(value, str) else value) for value in (below.value, above.value)
    }
    return below.origin != above.origin and len(shapes) > 1


def _merged(below: Any, above: Any) -> Any:
    if isinstance(below, dict) and isinstance(above, dict):
        return below | {name: _merged(below.get(name), value) for name, value in above.items()}
    return above


def _displaced_by(layer: Layer) -> set[str]:
    named = {key for key in (_GIVEN | _CHOSEN) & layer.keys() if layer[key].value is not None}
    if not named:
        return set()
    rivals = _GIVEN | _CHOSEN if named & _GIVEN else _GIVEN
    return (rivals - named) | (set() if _TOTAL in named else {"capture.baseline"})


def _suggestion(key: str) -> str:
    section, _, name = key.rpartition(".")
    names = {known: known.rpartition(".")[2] for known in KEYS}
    siblings = [known for known in KEYS if known.rpartition(".")[0] == section]
    meant = (
        nearest(key, [known for known in KEYS if names[known] == name.lower()], cutoff=0)
        or nearest(key, [known for known in siblings if names[known].startswith(name.lower())], cutoff=0)
        or nearest(key, [known for known in siblings if nearest(name, [names[known]])], cutoff=0)
        or nearest(key, [known for known in KEYS if nearest(name, [names[known]], cutoff=0.75)], cutoff=0)
        or nearest(key, [*KEYS, *SECTIONS], cutoff=0.75)
    )
    for owner in LISTS:
        if key.startswith((f"{owner}.", f"{owner}[")):
            return (
                f"{owner} is a list of tables, which is set whole, as in {owner}=[{{KEY = …}}], or by a table's "
                f"number, as in {owner}.1.KEY=…. In the file, each table is headed [[{owner}]]."
            )
    if key.lower().startswith("scenario"):
        return "A scenario is a table [scenarios.NAME] in the study file."
    if meant:
        return f"Did you mean {meant}?"
    if section in SECTIONS:
        return f"[{section}] takes {', '.join(names[known] for known in siblings)}."
    return f"A study has name, years, {', '.join(s for s in SECTIONS if '.' not in s)}, limits and scenarios."
