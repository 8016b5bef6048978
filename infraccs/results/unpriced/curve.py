"""What a km of new pipe costs for a given flow, by the run's own prices."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Self

import numpy as np

NO_FLOW_MTPA = 1e-9
POINTS = 1000
MIN_SHARE = 1e-6  # of the largest flow, where the table starts


@dataclass(frozen=True)
class CostCurve:
    """Millions for each effective km, as a table by flow, since it is looked up millions of times."""

    flow_mtpa: np.ndarray
    cost_per_km: np.ndarray
    max_pipe_mtpa: float

    @classmethod
    def of(cls, pieces: Sequence[Any], max_flow_mtpa: float, at_sea: bool = False) -> Self:
        """`pieces` are rows of `stage.prices`. A flow takes the cheapest, in as many parallel pipes as it needs."""
        flows = max_flow_mtpa * np.geomspace(MIN_SHARE, 1, POINTS)
        limits = [piece.max_mtpa or np.inf for piece in pieces]
        costs = []
        for piece, limit in zip(pieces, limits, strict=True):
            count = _pipes(flows, limit)
            capacity = np.maximum(flows, count * piece.min_mtpa)
            if at_sea and piece.sea_fixed_cost_per_km is not None:
                costs.append(count * piece.sea_fixed_cost_per_km + capacity * piece.sea_capacity_cost_per_km)
            else:
                costs.append(count * piece.fixed_cost_per_km + capacity * piece.capacity_cost_per_km)
        return cls(flows, np.min(costs, axis=0), max(limits))

    def cost(self, flow_mtpa: np.ndarray) -> np.ndarray:
        size = np.abs(flow_mtpa)
        return np.interp(size, self.flow_mtpa, self.cost_per_km) * (size > NO_FLOW_MTPA)

    def pipes(self, flow_mtpa: np.ndarray) -> np.ndarray:
        size = np.abs(flow_mtpa)
        return _pipes(size, self.max_pipe_mtpa) * (size > NO_FLOW_MTPA)


def _pipes(flow_mtpa: np.ndarray, max_mtpa: float) -> np.ndarray:
    return np.maximum(np.ceil((flow_mtpa - NO_FLOW_MTPA) / max_mtpa), 1)
