"""What the candidates of each mode cost, from the study's keys."""

import logging
import math
from collections.abc import Iterator
from itertools import pairwise
from typing import TYPE_CHECKING, Any, NamedTuple

from infraccs.model.modes import LOADING, OFFSHORE_UNLOADING, PIPE, REUSED, SHIP, UNLOADING
from infraccs.settings.schema import Settings
from infraccs.settings.transport import Pipelines, Ships

if TYPE_CHECKING:
    from infraccs.engineering.curves import Hauls

log = logging.getLogger(__name__)


class Price(NamedTuple):
    """For one pipe or terminal of `min_mtpa` to `max_mtpa`. Investment is in millions.

    Where the prices at sea are unset, those on land hold there too.
    """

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
    sea_fixed_cost_per_km: float | None = None
    sea_capacity_cost_per_km: float | None = None
    sea_operating_share: float | None = None

    def as_input(self) -> tuple[Any, ...]:
        """For a fingerprint. What is unset at its end is left out, so that older outputs still match."""
        return self if self.sea_fixed_cost_per_km is not None else self[: self._fields.index("sea_fixed_cost_per_km")]


def prices_of(settings: Settings, recovery_factor: float, hauls: "Hauls | None") -> list[Price]:
    """`hauls` are those that were estimated for a scenario with hydraulics."""
    pipelines = settings.pipelines
    new = _by_engineering(settings, recovery_factor, hauls) if hauls else _by_keys(pipelines)
    reused = [Price(REUSED.name)] if pipelines.existing else []
    return [*new, *reused, *(_of_ships(settings.ships) if settings.ships.in_use else ())]


def prices_by_keys(pipelines: Pipelines) -> list[Price]:
    return list(_by_keys(pipelines))


def _by_engineering(settings: Settings, recovery_factor: float, hauls: "Hauls") -> Iterator[Price]:
    from infraccs.engineering.cost_equations import currency_warning
    from infraccs.engineering.curves import Basis, cost_curves
    from infraccs.engineering.fluid import check_dense

    pipes = settings.pipelines
    keys = settings.hydraulics
    check_dense(keys)
    usual = Pipelines()
    for key in ("fixed_cost_per_km", "capacity_cost_per_km", "cost_curve"):
        if getattr(pipes, key) != getattr(usual, key):
            log.warning(
                "pipelines.%s has no effect: with hydraulics.enabled, hydraulics.cost_equation prices pipes.", key
            )
    if warning := currency_warning(keys, settings.finance.currency):
        log.warning("%s", warning)
    hauls = hauls._replace(km=keys.haul_km or hauls.km, sea_km=keys.sea_haul_km or hauls.sea_km)
    log.info("cost curves: for a haul of %g km, and %g km at sea", *hauls)
    basis = Basis(
        hauls,
        tuple(sorted(set(pipes.diameters_in))),
        recovery_factor,
        pipes.operating_share or 0,
        pipes.cost_scale,
        1 if settings.candidates.file else settings.terrain.offshore_factor,  # a file's lines know no terrain
        pipes.max_capacity_mtpa,
    )
    ends, land, sea = cost_curves(keys, basis)
    for k, (min_mtpa, max_mtpa) in enumerate(pairwise(ends)):
        figures = {
            "fixed_cost_per_km": land.fixed_cost[k],
            "capacity_cost_per_km": land.cost_per_mtpa[k],
            "min_mtpa": min_mtpa,
            "max_mtpa": max_mtpa,
            "operating_share": land.operating_share,
            "sea_fixed_cost_per_km": sea.fixed_cost[k],
            "sea_capacity_cost_per_km": sea.cost_per_mtpa[k],
            "sea_operating_share": sea.operating_share,
        }
        # The last digits of a fit differ between machines, and would change the problem's fingerprint.
        yield Price(PIPE.name, k + 1, **{name: float(f"{value:.7g}") for name, value in figures.items()})


def _by_keys(pipes: Pipelines) -> Iterator[Price]:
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
