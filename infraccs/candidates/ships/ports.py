"""Where ships may call: the study's ports, the coast near nodes, and storage at sea."""

from collections import Counter
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import shapely

from infraccs.candidates.ground import Ground
from infraccs.errors import InputError
from infraccs.messages.wording import some_of
from infraccs.settings.routing import Hub
from infraccs.settings.sizes import MAX_BERTHS
from infraccs.settings.transport import Ships

from .sea import Sea

FARTHEST_BERTH_KM = 50
OWN_QUAY_KM = 15  # a node as near the sea as this is its own port
PORTS_APART_KM = 50


class Call(NamedTuple):
    """`at` is a node's index, or a hub that is yet to become a node. Ships lie at `berth`, and sail by `vertex`."""

    at: int | Hub
    name: str
    vertex: int
    berth: np.ndarray
    is_offshore: bool = False
    is_listed: bool = False  # in ships.ports


def find_calls(ground: Ground, nodes: Sequence[Any], sea: Sea, settings: Ships) -> tuple[list[Call], list[str]]:
    """The calls between which a ship can carry anything, and warnings."""
    calls = _all_calls(ground, nodes, sea, settings)
    in_basin = Counter(sea.basin[call.vertex] for call in calls)
    with_port = {sea.basin[call.vertex] for call in calls if not call.is_offshore}
    useful = [call for call in calls if (basin := sea.basin[call.vertex]) in with_port and in_basin[basin] > 1]
    if len(useful) > MAX_BERTHS:
        raise InputError(
            f"Ships would call at {len(useful):,} ports and sinks; the limit is {MAX_BERTHS:,}. Make fewer nodes "
            "with the keys of [clustering], list fewer ships.ports, or set ships.to_offshore_storage to false."
        )
    advice = "Check [ships], and that region.bounds hold the way by sea."
    if not useful:
        return [], [f"No ship can sail: the sea joins no port to another, or to a sink. {advice}"]
    alone = [call.name for call in calls[: len(settings.ports)] if in_basin[sea.basin[call.vertex]] == 1]
    return useful, [f"ships.ports: the sea joins {some_of(alone)} to no other port or sink. {advice}"] * bool(alone)


def _all_calls(ground: Ground, nodes: Sequence[Any], sea: Sea, settings: Ships) -> list[Call]:
    grid = ground.surface.grid
    calls = [_call_at_port(ground, sea, port) for port in settings.ports]
    berths = [(k, found) for k, place in enumerate(ground.places[: len(nodes)]) if (found := sea.berth(place))]
    km = {k: float(grid.lengths_km(ground.places[k], berth)) for k, (_, berth) in berths}
    for k, (vertex, berth) in sorted(berths, key=lambda item: km[item[0]]):
        node = nodes[k]
        if node.offshore and node.kind != "source":
            if settings.to_offshore_storage and km[k] <= FARTHEST_BERTH_KM:
                calls.append(Call(k, node.name, vertex, berth, is_offshore=True))
        elif (
            settings.reach_km
            and km[k] <= settings.reach_km
            and not _is_served(ground, sea, calls, node.country, vertex, berth)
        ):
            at = k if km[k] <= OWN_QUAY_KM else _on_the_coast(ground, node, berth)
            if at is not None:
                calls.append(Call(at, f"Port of {node.name}", vertex, berth))
    return calls


def _call_at_port(ground: Ground, sea: Sea, port: Hub) -> Call:
    grid = ground.surface.grid
    place = grid.from_degrees(np.array([port.longitude, port.latitude]))
    found = sea.berth(place) if np.isfinite(place).all() else None
    if found is None or grid.lengths_km(place, found[1]) > FARTHEST_BERTH_KM:
        raise InputError(
            f"ships.ports: the map has no open sea within {FARTHEST_BERTH_KM} km of {port.name!r}. "
            "Check its longitude and latitude, and region.bounds."
        )
    return Call(port, port.name, *found, is_listed=True)


def _is_served(ground: Ground, sea: Sea, calls: Sequence[Call], country: str, vertex: int, berth: np.ndarray) -> bool:
    return any(
        (call.at.country if isinstance(call.at, Hub) else ground.country[call.at]) == country
        and sea.basin[call.vertex] == sea.basin[vertex]
        and ground.surface.grid.lengths_km(call.berth, berth) < PORTS_APART_KM
        for call in calls
        if not call.is_offshore and not call.is_listed  # a listed port is one more choice, and displaces none
    )


def _on_the_coast(ground: Ground, node: Any, berth: np.ndarray) -> Hub | None:
    """A port beside the berth, unless that is on another country's coast."""
    grid = ground.surface.grid
    if (place := ground.land.nearest_coast(berth, FARTHEST_BERTH_KM / grid.cell_km)) is None:
        return None
    if ground.land.countries_met(shapely.points([place])) != [{node.country}]:
        return None
    longitude, latitude = grid.to_degrees(place).tolist()
    return Hub.model_construct(
        name=f"Port of {node.name}", longitude=longitude, latitude=latitude, country=node.country
    )
