"""Reads a study, from its file or a dict, into the settings of each of its scenarios."""

import logging
import tomllib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from os import PathLike
from pathlib import Path
from typing import Any, NamedTuple

from pydantic import ValidationError

from infraccs.errors import InputError
from infraccs.files.text import read_text
from infraccs.messages.arguments import PARAMETERS, Spelling
from infraccs.messages.faults import Faults, explain, nearest, shown
from infraccs.runtime.progress import NO_NEWS
from infraccs.settings.frames import Frames, as_toml
from infraccs.settings.items import item_key
from infraccs.settings.layers import KEYS, Entry, Layer, make_layer, nest, stack
from infraccs.settings.schema import Settings, Solver, listed_section, subsection
from infraccs.settings.section import Section
from infraccs.settings.tables import WITH_KEYS

log = logging.getLogger(__name__)

BASE_SCENARIO = "base"
_IN_FILE = "in the file"
_IN_DICT = "in the dict"

Source = str | PathLike[str] | Mapping[str, Any]
"""A study's file, or a dict of the same shape."""


@dataclass(frozen=True)
class Study:
    name: str
    path: Path | None
    """None for a dict."""
    scenarios: dict[str, Settings]
    """The chosen scenarios, in the file's order."""
    scenario_names: list[str]
    """All the scenarios, chosen or not."""
    overrides: dict[str, Any] = field(default_factory=dict)
    is_sweep: bool = False
    """Whether `scenarios` are the points of a sweep."""
    frames: Frames = field(default_factory=dict, compare=False, repr=False)

    @property
    def folder(self) -> Path:
        """What the file names in the settings are relative to."""
        return self.path.parent if self.path else Path.cwd()

    @property
    def file_to_follow(self) -> Path | None:
        """The file from which all of the study can be read again, if there is one."""
        return None if self.frames else self.path


def read_study(
    source: Source,
    scenarios: Sequence[str] = (),
    overrides: Mapping[str, Any] | None = None,
    spelling: Spelling = PARAMETERS,
) -> Study:
    """The named scenarios, or all, with `overrides` (by dotted key) over each. Opens no file but the study's own."""
    frames: Frames = {}
    path, table, faults = _open(source, frames)
    plain_overrides = as_toml(overrides or {}, frames, "overrides")
    scenario_tables = table.pop("scenarios", {})
    home = _IN_FILE if path else _IN_DICT
    base = make_layer(table, home, faults)
    if path:
        base.setdefault("name", Entry(_default_name(path), "from the file's name"))
    layers = _scenario_layers(scenario_tables, faults)
    top = make_layer(plain_overrides, f"from {spelling.overrides}", faults)
    _check_choice(scenarios, list(layers), faults, home)
    wanted = [name for name in layers if name in scenarios] or list(layers)

    chosen = {}
    for name, layer in layers.items():
        merged = stack(base, layer, top)
        if name not in wanted:
            # The overrides need not suit a scenario that is not run.
            if not _is_valid(stack(base, layer)):
                _validate(merged, faults, home)
        elif settings := _validate(merged, faults, home):
            chosen[name] = settings
            _warn_of_idle_keys(name, merged)
    faults.raise_if_any()
    name = next(iter(chosen.values())).name
    return Study(name, path.absolute() if path else None, chosen, list(layers), plain_overrides, frames=frames)


def scenario_names(source: Source) -> list[str]:
    _, table, faults = _open(source, {})
    names = list(_scenario_layers(table.get("scenarios", {}), faults))
    faults.raise_if_any()
    return names


def read_solver(network: Path, overrides: Mapping[str, Any]) -> Solver:
    """The solver's settings for a ready network, which fixes all else itself."""
    faults = Faults(network)
    layer = make_layer(overrides, "from the arguments", faults)
    for key in layer:
        if not key.startswith("solver."):
            faults.add(key, "a ready network takes only the solver's keys. Change the file instead.")
    try:
        solver = Solver.model_validate(nest(layer).get("solver", {}))
    except ValidationError as invalid:
        for error in invalid.errors():
            faults.add(_where(("solver", *error["loc"]), layer), explain(error))
    faults.raise_if_any()
    return solver


def parse_assignments(texts: Sequence[str]) -> dict[str, Any]:
    """Overrides from `KEY=VALUE` texts. A value is read as TOML if it can be, and else as plain text."""
    overrides = {}
    for text in texts:
        key, equals, value = (part.strip() for part in text.partition("="))
        if not key or not equals:
            raise InputError(f"--set {shown(text)}: write KEY=VALUE, as in --set finance.discount_rate=0.05.")
        overrides[key] = toml_value(value)
    return overrides


def toml_value(text: str) -> Any:
    try:
        table = tomllib.loads(f"value = {text}")
    except (ValueError, RecursionError):
        return text
    return table["value"] if len(table) == 1 else text


def _open(source: Source, frames: Frames) -> tuple[Path | None, dict[str, Any], Faults]:
    if isinstance(source, Mapping):
        return None, _with_scenarios_nested(as_toml(source, frames)), Faults(Path("The study"))
    if not isinstance(source, str | PathLike):
        raise InputError(f"A study is the path of its file or a dict of its keys, and not a {type(source).__name__}.")
    return Path(source), _read_toml(Path(source)), Faults(Path(source))


def _with_scenarios_nested(table: dict[str, Any]) -> dict[str, Any]:
    """A dict may have dotted keys, as TOML may. The layers take them as they are, but for a scenario's name."""
    for key in [key for key in table if key.startswith("scenarios.")]:
        _, name, *rest = key.split(".", 2)
        keys = {rest[0]: table.pop(key)} if rest else table.pop(key)
        scenarios = table.setdefault("scenarios", {})
        if isinstance(scenarios, dict) and isinstance(known := scenarios.get(name, {}), dict):
            scenarios[name] = known | keys if isinstance(keys, dict) else keys
    return table


def _read_toml(path: Path) -> dict[str, Any]:
    text = read_text(path)
    try:
        return tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(
            f"{path} is not valid TOML: {error}. Give each key once, put text in straight quotes, "
            "and write decimals with a point and paths with /."
        ) from None


def _default_name(path: Path) -> str:
    folder_name = path.resolve().parent.name
    return folder_name if path.stem.lower() == "study" and folder_name else path.stem


def _scenario_layers(tables: Any, faults: Faults) -> dict[str, Layer]:
    if not isinstance(tables, dict):
        faults.add("scenarios", "write each scenario as a table, [scenarios.NAME].")
        tables = {}
    layers = {}
    for name, table in tables.items():
        if not isinstance(table, dict) or not name.strip() or not name.isprintable():
            faults.add(f"scenario {shown(name)}", "write each scenario as a table with a name, [scenarios.NAME].")
            continue
        layers[name] = make_layer(table, f"in scenario {name}", faults)
        if layers[name].pop("name", None):
            faults.add(f"name (in scenario {name})", "a scenario cannot rename the study. Remove the key.")
    return layers or {BASE_SCENARIO: {}}


def _check_choice(asked: Sequence[str], names: list[str], faults: Faults, home: str) -> None:
    for name in asked:
        if name not in names:
            hint = f"Did you mean {meant}? " if (meant := nearest(name, names)) else ""
            faults.add(f"scenario {shown(name)}", f"not {home}. {hint}It has {', '.join(names)}.")


def _is_valid(layer: Layer) -> bool:
    return _validate(layer, Faults(Path())) is not None


def _validate(layer: Layer, faults: Faults, home: str = _IN_FILE) -> Settings | None:
    for key, entry in layer.items():
        if target := item_key(key):
            faults.add(
                f"{key} ({entry.origin})",
                f"{target.owner} has no table with the number or name {shown(target.item)}. Numbers count from 1.",
            )
            return None
    try:
        return Settings.model_validate(nest(layer))
    except ValidationError as invalid:
        for error in invalid.errors():
            faults.add(_where(error["loc"], layer, home), explain(error) + _key_meant(error))
        return None


class _InAList(NamedTuple):
    """Where an error lies in a list of tables. `section` is the table that has, or lacks, the key."""

    owner: str
    number: int
    key: str
    section: type[Section]


def _in_a_list(location: tuple[int | str, ...]) -> _InAList | None:
    for depth, index in enumerate(location):
        owner = ".".join(map(str, location[:depth]))
        if isinstance(index, int) and owner in KEYS and (section := listed_section(KEYS[owner])):
            keys = [str(key) for key in location[depth + 1 : depth + 3]]
            if len(keys) == 2 and (known := section.model_fields.get(keys[0])) and (inner := subsection(known)):
                return _InAList(owner, index + 1, ".".join(keys), inner)
            return _InAList(owner, index + 1, keys[0] if keys else "", section)
    return None


def _key_meant(error: Mapping[str, Any]) -> str:
    """A hint for an unknown key in one of a list of tables."""
    if error["type"] != "extra_forbidden" or not (place := _in_a_list(error["loc"])):
        return ""
    keys = [key.alias or name for name, key in place.section.model_fields.items()]
    meant = nearest(str(error["loc"][-1]), keys)
    return f" Did you mean {meant}?" if meant else f" It takes {', '.join(keys)}."


def _where(location: tuple[int | str, ...], layer: Layer, home: str = _IN_FILE) -> str:
    # The one rule that spans sections, and so has no place of its own, ties amounts to the years.
    parts = [part for part in location[:3] if isinstance(part, str) and part[:1] != "<"]
    within = ""
    if place := _in_a_list(location):
        parts = [place.owner]
        within = f", number {place.number}" + (f", {place.key}" if place.key else "")
    elif WITH_KEYS in location:
        within = "".join(f".{key}" for key in location[3:])
    keys = [".".join(parts)] if parts else ["years", "capture.total_mtpa", "capture.target_mtpa", "capture.price_per_t"]
    origins = {entry.origin for known, entry in layer.items() for key in keys if f"{known}.".startswith(f"{key}.")}
    return f"{keys[0]}{within} ({' and '.join(sorted(origins)) or home})"


def _warn_of_idle_keys(scenario: str, layer: Layer) -> None:
    max_rms_km = layer.get("clustering.max_rms_km")
    if "clustering.max_nodes" in layer and max_rms_km and max_rms_km.value is not None:
        log.warning(
            'Scenario %s: clustering.max_nodes has no effect unless clustering.max_rms_km is "none".',
            scenario,
            extra=NO_NEWS,
        )
