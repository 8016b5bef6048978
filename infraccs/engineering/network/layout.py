"""What is to be designed: routes with their ground, the pipes that a plan lays on them, and its flows."""

from typing import NamedTuple

import numpy as np

from infraccs.model.finance import from_then_on
from infraccs.settings.hydraulics import Hydraulics


class Profile(NamedTuple):
    """Points along a route, joined by straight lines. Under the sea, the height is that of the bed."""

    km: np.ndarray
    height_m: np.ndarray
    at_sea: np.ndarray

    @property
    def has_sea(self) -> bool:
        return bool(self.at_sea.any())


class Route(NamedTuple):
    """`laid_in` is the step of each of its parallel pipes, and `capacity_mtpa` what the plan wants of each.

    The flow is by step, and positive from `start`. `forced_mtpa` is a capacity that the study demands, whatever flows.
    A pipeline that exists already has its bore given.
    """

    name: str
    start: int
    end: int
    profile: Profile
    effective_km: float
    laid_in: np.ndarray
    capacity_mtpa: np.ndarray
    flow_mtpa: np.ndarray
    forced_mtpa: float = 0
    existing_bore_m: float | None = None


class Layout(NamedTuple):
    """`feeds` and `receives` mark, by node and step, where CO₂ enters the pipes and where it leaves them.

    The weights are the objective's, by step. `cost_scale` and `operating_share` are those of new pipes.
    """

    routes: list[Route]
    feeds: np.ndarray
    receives: np.ndarray
    capital_weight: np.ndarray
    yearly_weight: np.ndarray
    hydraulics: Hydraulics
    sizes_in: np.ndarray
    cost_scale: float = 1
    operating_share: float = 0

    def weight_of_assets(self, operating_share: float) -> np.ndarray:
        """By step: what an investment adds to the objective, with its upkeep from then on."""
        return self.capital_weight + operating_share * from_then_on(self.yearly_weight)
