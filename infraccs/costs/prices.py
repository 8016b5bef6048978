"""What the candidates of each mode cost, from the study's keys."""

import math
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from infraccs.model.modes import LOADING, OFFSHORE_UNLOADING, PIPE, REUSED, SHIP, UNLOADING
from infraccs.settings.transport import Pipelines, Ships


class Price(NamedTuple):
    """For one pipe or terminal of `min_mtpa` to `max_mtpa`. Investment is in millions."""

    mode: str
    piece: int = 1
    fixed_cost: float = 0
    cost_per_mtpa: float = 0
    fixed_cost_per_km: float = 0
    capacity_cost_per_km: float = 0
    min_mtpa: float = 0
    max_mtpa: float | None = None
    operating_share: float = 0
    cost_per_t: float = 0
    cost_per_t_km: float = 0


def prices_of(pipelines: Pipelines, ships: Ships) -> list[Price]:
    reused = [Price(REUSED.name)] if pipelines.existing else []
    return [*_of_pipes(pipelines), *reused, *(_of_ships(ships) if ships.in_use else ())]


def _of_pipes(pipes: Pipelines) -> Iterator[Price]:
    largest = pipes.max_capacity_mtpa or math.inf
    lines = [(0.0, pipes.fixed_cost_per_km, pipes.capacity_cost_per_km)]
    if pipes.cost_curve:
        lines = []
        for (size, cost), (next_size, next_cost) in pairwise(pipes.cost_curve):
            slope = (next_cost - cost) / (next_size - size)
            if size < largest or not lines:
                lines.append((size, cost - slope * size, slope))
    ends = [*(size for size, _, _ in lines[1:]), pipes.max_capacity_mtpa]
    for piece, ((min_mtpa, fixed, slope), max_mtpa) in enumerate(zip(lines, ends, strict=True), start=1):
        per_km = fixed * pipes.cost_scale, slope * pipes.cost_scale
        yield Price(PIPE.name, piece, 0, 0, *per_km, min_mtpa, max_mtpa, pipes.operating_share or 0)


def _of_ships(ships: Ships) -> list[Price]:
    scale = ships.cost_scale
    at_sea = ships.offshore_terminal_cost
    terminal = Price(UNLOADING.name, 1, scale * ships.terminal_cost, scale * ships.terminal_cost_per_mtpa)
    terminal = terminal._replace(operating_share=ships.operating_share)
    return [
        terminal._replace(mode=LOADING.name, cost_per_t=scale * (ships.liquefaction_per_t + ships.cost_per_t)),
        Price(SHIP.name, cost_per_t_km=scale * ships.cost_per_t_km),
        terminal,
        terminal._replace(
            mode=OFFSHORE_UNLOADING.name, fixed_cost=terminal.fixed_cost if at_sea is None else scale * at_sea
        ),
    ]
