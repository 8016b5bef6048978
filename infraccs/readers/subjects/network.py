"""Reads a ready network of nodes and candidate pipes from JSON."""

import json
from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import BaseModel, BeforeValidator, ConfigDict, Discriminator, Field, Tag, ValidationError

from infraccs.errors import InputError
from infraccs.files.text import read_text
from infraccs.messages.faults import Faults, explain, shown
from infraccs.settings.sizes import MAX_NODES
from infraccs.settings.values import Country, Fraction, Latitude, Longitude, NonNegative, Whole, Year, Years


def _id(value: Any) -> Any:
    if type(value) is int or (isinstance(value, str) and value.strip() and value.isprintable()):
        return value
    raise ValueError(f"must be text or a whole number; it is {shown(value)}")


Id = Annotated[str | int, BeforeValidator(_id)]
OneOrYearly = Annotated[
    Annotated[NonNegative, Tag("<number>")] | Annotated[list[NonNegative], Tag("<list>")],
    Discriminator(lambda value: "<list>" if isinstance(value, list) else "<number>"),
]


def _few_enough(nodes: Any) -> Any:
    if isinstance(nodes, list) and len(nodes) > MAX_NODES:
        raise ValueError(f"lists {len(nodes):,} nodes, and the limit is {MAX_NODES:,}: merge those that lie close")
    return nodes


class _Part(BaseModel):
    # Other keys, such as a node's name, are passed over: all that bears on the plan is required, so a slip shows.
    model_config = ConfigDict(frozen=True, populate_by_name=True)


class Node(_Part):
    id: Id
    kind: Literal["source", "aquifer", "hydrocarbon", "junction"]
    country: Country | None = None
    offshore: bool = Field(default=False, strict=True)
    longitude: Longitude
    latitude: Latitude
    capture_mtpa: list[NonNegative]
    injectivity_mtpa: OneOrYearly
    capacity_mt: NonNegative

    def injectivity_by_year(self) -> list[float]:
        rate = self.injectivity_mtpa
        return list(rate) if isinstance(rate, list) else [rate] * len(self.capture_mtpa)


class Pipe(_Part):
    id: Id
    from_node: Id = Field(alias="from")
    to_node: Id = Field(alias="to")
    length_km: NonNegative
    effective_km: NonNegative
    first_year: Whole = Field(ge=0, le=9999)


class NetworkFile(_Part):
    years: Years
    reference_year: Year
    tail_years: NonNegative
    discount_rate: Fraction
    fixed_cost_per_km: NonNegative
    capacity_cost_per_km: NonNegative
    nodes: Annotated[list[Node], Field(min_length=1), BeforeValidator(_few_enough)]
    pipes: list[Pipe]


def read_network(path: Path) -> NetworkFile:
    faults = Faults(path)
    try:
        network = NetworkFile.model_validate(_read_json(path, faults))
    except ValidationError as invalid:
        for error in invalid.errors():
            faults.add(_where(error["loc"]), explain(error))
    else:
        for where, what in (*_repeated_ids(network), *_wrong_lengths(network), *_loose_ends(network)):
            faults.add(where, what)
    faults.raise_if_any()
    return network


def _read_json(path: Path, faults: Faults) -> Any:
    def note_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        for key, count in Counter(key for key, _ in pairs).items():
            if count > 1:
                faults.add(f"key {shown(key)}", "is given twice in one object. Remove one.")
        return dict(pairs)

    text = read_text(path)
    try:
        return json.loads(text, object_pairs_hook=note_repeats)
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path} is not valid JSON: {error}. Correct it, or export the network again.") from None


def _where(location: Sequence[int | str]) -> str:
    parts = [f"[{part}]" if isinstance(part, int) else f".{part}" for part in location if str(part)[:1] != "<"]
    return "".join(parts).removeprefix(".") or "the network"


def _repeated_ids(network: NetworkFile) -> Iterator[tuple[str, str]]:
    for name, ids in (("nodes", [n.id for n in network.nodes]), ("pipes", [p.id for p in network.pipes])):
        first: dict[str, int] = {}
        for index, given in enumerate(ids):
            # Ids are stored as text, so 1 and "1" are the same.
            if (earlier := first.setdefault(str(given), index)) != index:
                yield f"{name}[{index}].id", f"repeats {shown(given)} of {name}[{earlier}]. Give each its own id."


def _wrong_lengths(network: NetworkFile) -> Iterator[tuple[str, str]]:
    for index, node in enumerate(network.nodes):
        for key, values in (("capture_mtpa", node.capture_mtpa), ("injectivity_mtpa", node.injectivity_mtpa)):
            if isinstance(values, list) and len(values) != len(network.years):
                yield f"nodes[{index}].{key}", f"has {len(values)} values for {len(network.years)} years. Match them."


def _loose_ends(network: NetworkFile) -> Iterator[tuple[str, str]]:
    known = {node.id for node in network.nodes}
    for index, pipe in enumerate(network.pipes):
        for key, end in (("from", pipe.from_node), ("to", pipe.to_node)):
            if end not in known:
                yield f"pipes[{index}].{key}", f"no node has the id {shown(end)}. Write it as it is in nodes."
        if pipe.from_node == pipe.to_node:
            yield f"pipes[{index}]", f"leads from {shown(pipe.from_node)} to itself. Remove it, or change an end."
