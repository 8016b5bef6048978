"""Published costs of pipes and pump stations, in millions of each equation's own money."""

import re
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from infraccs.settings.hydraulics import Hydraulics

from . import knoope_costs, netl_costs
from .pipes import Pipe


class Prices(NamedTuple):
    currency: str
    year: int


PRICES = {
    "knoope": Prices("EUR", 2010),
    **dict.fromkeys(("parker", "mccoy", "rui", "brown"), Prices("USD", 2011)),  # as NETL converts them
}
_SPELLINGS = {"EUR": r"eur|€", "USD": r"usd|us ?\$|(us|u\.s\.) dollar|^(m ?)?\$|^dollar"}


def pipe_cost(pipe: Pipe, km: float, hydraulics: Hydraulics, at_sea: bool = False) -> np.ndarray:
    """Of a line of this length. Only Knoope's equation tells the sea from flat land."""
    if hydraulics.cost_equation == "knoope":
        return knoope_costs.pipe_cost(pipe, km, hydraulics.steel, at_sea) / 1e6
    return netl_costs.pipe_cost(pipe.nominal_in, km, hydraulics) / 1e6


def pipe_cost_per_km(pipe: Pipe, hydraulics: Hydraulics) -> np.ndarray:
    """On flat land, in a line of the typical length. A network's routes multiply it by their effective km."""
    return pipe_cost(pipe, hydraulics.cost_length_km, hydraulics) / hydraulics.cost_length_km


def station_cost(kw: ArrayLike, hydraulics: Hydraulics) -> np.ndarray:
    """Of a pump station. It is 0 for no power."""
    source = knoope_costs if hydraulics.cost_equation == "knoope" else netl_costs
    return source.station_cost(np.asarray(kw, dtype=float)) / 1e6


def equipment_cost(hydraulics: Hydraulics) -> float:
    """Of the surge tank and the control system that NETL adds to a project, whatever its size."""
    return 0 if hydraulics.cost_equation == "knoope" else netl_costs.EQUIPMENT_COST / 1e6


def currency_warning(hydraulics: Hydraulics, currency: str) -> str | None:
    """What to tell a study whose `finance.currency`, a free label, is not that of its pipes."""
    prices = PRICES[hydraulics.cost_equation]
    if not hydraulics.enabled or re.search(_SPELLINGS[prices.currency], currency.lower()):
        return None
    return (
        f'hydraulics.cost_equation = "{hydraulics.cost_equation}" prices pipes and pumps in {prices.currency} of '
        f"{prices.year}, but finance.currency is {currency}, and nothing is converted. "
        f"Give the study's other costs in {prices.currency}, or choose another equation."
    )
