"""Ordinary least squares for cost per km = a₀ + β · Q^γ, with γ given."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from infraccs.errors import InputError
from infraccs.messages.wording import counted

POWER_LAW_EXPONENT = 0.8  # cost grows with d², and capacity with d^2.5
MIN_PROJECTS = 3  # two fit any line exactly, and leave nothing to tell the errors from
ROUNDING = 1e-9


@dataclass(frozen=True)
class Fit:
    exponent: float
    a0: float
    a0_se: float
    beta: float
    beta_se: float
    r_squared: float
    residual_se: float

    def cost_per_km(self, capacity_mtpa: np.ndarray) -> np.ndarray:
        return self.a0 + self.beta * capacity_mtpa**self.exponent


def fit(capacity_mtpa: ArrayLike, cost_per_km: ArrayLike, exponent: float = 1) -> Fit:
    capacity = np.asarray(capacity_mtpa, dtype=float)
    y = np.asarray(cost_per_km, dtype=float)
    _check_spread(capacity)
    x = capacity**exponent
    spread_x = np.sum((x - x.mean()) ** 2)
    spread_y = np.sum((y - y.mean()) ** 2)
    beta = np.sum((x - x.mean()) * (y - y.mean())) / spread_x
    a0 = y.mean() - beta * x.mean()
    unexplained = np.sum((y - a0 - beta * x) ** 2)
    variance = unexplained / (len(x) - 2)
    noise = ROUNDING * y.max()
    # Rounding must not turn a true 0 into a negative value, which a study would refuse.
    return Fit(
        exponent,
        a0=float(a0) if abs(a0) > noise else 0.0,
        a0_se=float(np.sqrt(variance * (1 / len(x) + x.mean() ** 2 / spread_x))),
        beta=float(beta) if abs(beta) * x.max() > noise else 0.0,
        beta_se=float(np.sqrt(variance / spread_x)),
        r_squared=float(1 - unexplained / spread_y) if np.ptp(y) > noise else 1.0,
        residual_se=float(np.sqrt(variance)),
    )


def why_unusable(line: Fit) -> str | None:
    """What keeps a straight line out of a study, if anything does."""
    if line.beta < 0:
        return (
            f"The fitted β is negative, {line.beta:.4g} ± {line.beta_se:.2g}: larger pipes would cost less. "
            "Check the rows' units and terrain, or add projects of other sizes."
        )
    if line.a0 < 0:
        return (
            f"The fitted a₀ is negative, {line.a0:.4g} ± {line.a0_se:.2g}: small pipes would cost less than nothing. "
            "Check the largest projects' costs, or add small projects."
        )
    return None


def _check_spread(capacity_mtpa: np.ndarray) -> None:
    if len(capacity_mtpa) < MIN_PROJECTS:
        raise InputError(
            f"Only {counted(len(capacity_mtpa), 'project')} to fit: a line with standard errors needs at least "
            f"{MIN_PROJECTS}. Add more rows."
        )
    if np.ptp(capacity_mtpa) <= ROUNDING * capacity_mtpa.max():
        raise InputError(
            f"Every project has a capacity of {capacity_mtpa[0]:.4g} Mt/y, so a₀ cannot be told from β. "
            "Add projects of other sizes."
        )
