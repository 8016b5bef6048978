"""The years of a problem, and how money in each of them counts."""

from dataclasses import dataclass

import numpy as np

from .table import Table, column


@dataclass(frozen=True, kw_only=True, eq=False)
class Horizon(Table):
    """The weights say what an investment in each step, and a cost in each year of it, add to the objective.

    `recovery_factor` is the annuity on an investment made in the step, as a fraction of it.
    """

    DIMENSION = "year"

    year: np.ndarray = column(int)
    span_years: np.ndarray = column()
    capital_weight: np.ndarray = column()
    yearly_weight: np.ndarray = column()
    recovery_factor: np.ndarray = column(default=0)

    def within_capacity(self, injectivity_mtpa: np.ndarray, capacity_mt: np.ndarray) -> np.ndarray:
        """The injectivity, or less where one step at that rate would overfill the sink."""
        at_once = np.full(injectivity_mtpa.shape, np.inf)
        np.divide(capacity_mt[:, None], self.span_years, out=at_once, where=self.span_years > 0)
        return np.minimum(injectivity_mtpa, at_once)

    def repayment(self, last_year: np.ndarray, discount_rate: float, by_annuity: bool) -> dict[str, np.ndarray]:
        """The columns of assets that close after `last_year`, and so may have to repay their capital sooner.

        They are by asset, and by the step in which it is bought.
        """
        in_life = self.year <= last_year[:, None]
        end_of_step = self.year + np.maximum(self.span_years, 1)
        end = np.maximum(last_year + 1, (in_life * end_of_step).max(axis=1, initial=0))
        life = np.maximum(end[:, None] - self.year, 1)
        in_full = 1 / life if discount_rate < 1e-9 else discount_rate / (1 - (1 + discount_rate) ** -life)
        factor = np.maximum(self.recovery_factor, np.where(np.isfinite(life), in_full, 0))
        weight = in_life * self.capital_weight
        if by_annuity:
            weight = factor * from_then_on(in_life * self.yearly_weight)
        return {"in_life": in_life, "recovery_factor": factor, "capital_weight": weight}


def from_then_on(amounts: np.ndarray) -> np.ndarray:
    """By step: the sum over it and all later ones."""
    return amounts[..., ::-1].cumsum(axis=-1)[..., ::-1]
