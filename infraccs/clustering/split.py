"""The best split of nodes over groups, exact whatever the shape of the groups' error curves.

Each point of a curve costs a k-means run, so curves are drawn only as far as the proof needs. The undrawn rest of a
curve is taken at its most favourable: one more node removes all error. A best split that relies on no such promise
is also the best over the whole curves; otherwise more is drawn.
"""

from collections.abc import Callable, Sequence
from typing import Protocol

import numpy as np

# Trades the number of rounds against curve points drawn in vain. The result is as good at any value below 1.
PRICE_STEP = 0.75


class Curve(Protocol):
    """A group's error with 1, 2, … nodes, as far as it is known. It ends where it reaches 0, which it must."""

    errors_km2: list[float]

    def extend(self) -> None:
        """Append the error with one node more."""


def minimise_nodes(
    curves: Sequence[Curve], max_error_km2: float, check: Callable[[int], None] | None = None
) -> list[int]:
    """Nodes by group: the fewest whose errors sum to at most the limit, and of those the most accurate.

    `check` hears in each round how many nodes it takes at least, and may raise to end the search.
    """

    def choose_extra(min_km2: np.ndarray) -> int:
        extra = int(np.argmax(min_km2 <= max_error_km2))
        if check:
            check(len(curves) + extra)
        return extra

    return _search(curves, choose_extra)


def minimise_error(curves: Sequence[Curve], max_nodes: int) -> list[int]:
    """Nodes by group: the most accurate split of at most `max_nodes`, though every group gets one."""
    spare = max(max_nodes - len(curves), 0)
    return _search(curves, lambda min_km2: int(np.argmin(min_km2[: spare + 1])))


def _search(curves: Sequence[Curve], choose_extra: Callable[[np.ndarray], int]) -> list[int]:
    """`choose_extra` picks the number of nodes beyond one a group, given the least error for each such number."""
    while True:
        counts = _best_split([_optimistic(curve) for curve in curves], choose_extra)
        promised = [curve for curve, count in zip(curves, counts, strict=True) if count > len(curve.errors_km2)]
        if not promised:
            return counts
        price_km2 = PRICE_STEP * max(_break_even_km2(curve) for curve in promised)
        for curve in curves:
            _draw(curve, price_km2)


def _optimistic(curve: Curve) -> np.ndarray:
    return np.array([*curve.errors_km2, 0.0] if curve.errors_km2[-1] > 0 else curve.errors_km2)


def _break_even_km2(curve: Curve) -> float:
    """The price of a node above which the undrawn rest of the curve cannot pay."""
    return float(np.min(curve.errors_km2 / np.arange(len(curve.errors_km2), 0, -1)))


def _draw(curve: Curve, price_km2: float) -> None:
    """Extend the curve until no further point can pay at this price of a node."""
    errors = curve.errors_km2
    cheapest = min(error + price_km2 * count for count, error in enumerate(errors, start=1))
    while errors[-1] > 0 and price_km2 * (len(errors) + 1) <= cheapest:
        curve.extend()
        cheapest = min(cheapest, errors[-1] + price_km2 * len(errors))


def _best_split(curves_km2: list[np.ndarray], choose_extra: Callable[[np.ndarray], int]) -> list[int]:
    """Dynamic programming: `least[g][n]` is the least error of the first g groups with n extra nodes."""
    minima = [np.zeros(1)]
    for curve in curves_km2:
        minima.append(_combine(minima[-1], curve))
    extra = choose_extra(minima.pop())
    counts = []
    for curve, before in zip(reversed(curves_km2), reversed(minima), strict=True):
        options = np.arange(max(0, extra - len(before) + 1), min(extra + 1, len(curve)))
        taken = int(options[np.argmin(curve[options] + before[extra - options])])
        counts.append(taken + 1)
        extra -= taken
    return counts[::-1]


def _combine(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    """The least `first[i] + second[j]` for each i + j."""
    short, long = sorted((first, second), key=len)
    minima = np.full(len(short) + len(long) - 1, np.inf)
    for shift, error in enumerate(short):
        window = minima[shift : shift + len(long)]
        np.minimum(window, long + error, out=window)
    return minima
