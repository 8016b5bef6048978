"""A designed network. Flows, pressures and powers are those of each year's peak."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from infraccs.engineering.pipes import Pipe

from .layout import Profile


class Piping(NamedTuple):
    """A route's parallel pipes, and what each costs. Its profile has the points at which pressures are known."""

    pipes: Pipe
    rating_bar: float
    investment: np.ndarray
    profile: Profile


class Passage(NamedTuple):
    """A route in a step in which it carries CO₂.

    The pressures are by point of the profile, in its order whichever way the CO₂ goes: as the CO₂ comes to the point,
    and as it leaves. A pump or a valve makes them differ. The flows and the greatest speeds are by pipe.
    """

    route: int
    step: int
    arriving_bar: np.ndarray
    leaving_bar: np.ndarray
    kg_s: np.ndarray
    velocity_m_s: np.ndarray


class Station(NamedTuple):
    """Pumps at a point of a route's profile, with arrays by step. They are bought in the first step that needs them."""

    route: int
    point: int
    lift_bar: np.ndarray
    kw: np.ndarray
    investment: np.ndarray
    upkeep: np.ndarray
    energy_cost: np.ndarray


class Design(NamedTuple):
    """`node_bar` is by node and step, and NaN where no pipe carries CO₂. `cost` is weighted like the objective."""

    piping: list[Piping]
    passages: list[Passage]
    stations: list[Station]
    node_bar: np.ndarray
    cost: float


class UnworkableError(Exception):
    """No sizes and pumps keep these routes within the limits of pressure and speed.

    Those that are also `hopeless` would fail with any number of pipes, by their heights alone.
    """

    def __init__(self, routes: Sequence[int], hopeless: Sequence[int] = ()) -> None:
        super().__init__(routes, hopeless)
        self.routes = list(routes)
        self.hopeless = list(hopeless)
