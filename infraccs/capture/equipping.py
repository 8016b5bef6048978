"""Gives national and regional totals to whole plants, the largest first."""

from collections.abc import Mapping, Sequence

import numpy as np

from infraccs.errors import InputError

from .allocation import TOLERANCE_MTPA

REGION = "the region"


def equip(
    years: Sequence[int],
    max_mtpa: np.ndarray,
    country: np.ndarray,
    national_mtpa: Mapping[str, np.ndarray],
    regional_mtpa: np.ndarray | None = None,
) -> np.ndarray:
    """Capture by plant and year, like `max_mtpa`. The regional amount comes on top of the national ones.

    Of plants of one size, the one in the earlier row is equipped first.
    """
    captured = np.zeros(max_mtpa.shape)
    equipped: dict[int, None] = {}  # in the order in which that was done
    for step, year in enumerate(years):
        amounts = [(code, country == code, amount[step]) for code, amount in sorted(national_mtpa.items())]
        if regional_mtpa is not None:
            amounts.append((REGION, np.ones(len(country), dtype=bool), regional_mtpa[step]))
        rates = max_mtpa[:, step]
        largest_first = dict.fromkeys(np.argsort(-rates, kind="stable").tolist())
        for place, is_there, amount in amounts:
            if amount <= TOLERANCE_MTPA:
                continue
            queue = np.array(list(equipped | largest_first), dtype=int)
            queue = queue[is_there[queue] & (rates[queue] > 0)]
            if not queue.size:
                raise InputError(
                    f"{place} has {amount:.10g} Mt/y to give to whole plants in {year}, but no source there can "
                    "capture then. Check the sources' emissions, max_capture_mtpa, first_year and last_year, and "
                    "capture.max_share; or lower the total."
                )
            shares = _fill(amount, rates[queue], captured[queue, step])
            captured[queue, step] += shares
            equipped |= dict.fromkeys(queue[shares > 0].tolist())
    return captured


def _fill(amount_mtpa: float, max_mtpa: np.ndarray, taken_mtpa: np.ndarray) -> np.ndarray:
    """Fills the plants in turn. What all of them together cannot take is shared by their size."""
    room = np.maximum(max_mtpa - taken_mtpa, 0)
    left = amount_mtpa - (np.cumsum(room) - room)
    shares = np.where(left > TOLERANCE_MTPA, np.minimum(left, room), 0)
    excess = amount_mtpa - room.sum()
    return shares + excess * max_mtpa / max_mtpa.sum() if excess > TOLERANCE_MTPA else shares
