"""How large the variables have to be allowed to get.

Without side constraints, a cheapest plan does no more than it must, which gives tight bounds. A side constraint may
push a variable above that, so the bounds make room for what the rows could demand.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING

import numpy as np

if TYPE_CHECKING:
    from .problem import Problem

# More of any of these may take more capture than the targets do.
FED_BY_CAPTURE = ("chosen", "equipped", "stored", "injected", "opened", "wells", "forward", "backward")
# These have no limit in the data. No constraint can push one beyond this many times its usual bound.
UNLIMITED = ("added", "wells")
MAX_HEADROOM = 1000
ROUNDS = 3  # one variable may push a second, which pushes a third


@dataclass(frozen=True, eq=False)
class Needs:
    """`total_mtpa` is the most that a cheapest plan captures, by year; each node has a row, for its own future.

    `demanded` is what side constraints may ask of some variables, and `touched` marks the rows that they mention.
    Bounds that are not tight are the paper's.
    """

    total_mtpa: np.ndarray
    is_tight: bool = True
    demanded: Mapping[str, np.ndarray] = field(default_factory=dict)
    touched: Mapping[str, np.ndarray] = field(default_factory=dict)

    def touches(self, *names: str, rows: int) -> np.ndarray:
        return np.any([self.touched.get(name, np.zeros(rows, dtype=bool)) for name in names], axis=0)


def needs_of(problem: "Problem") -> Needs:
    rows = problem.side_rows
    pushed = {name for name, marks in rows.pushed().items() if marks.any()}
    touched = {
        name: (abs(rows.terms[name]).sum(axis=0) > 0).reshape(shape).any(axis=1)
        for name, shape in problem.shapes.items()
        if name in rows.terms
    }
    needs = Needs(_total_mtpa(problem, is_pushed=bool(pushed & {*FED_BY_CAPTURE})), touched=touched)
    if not (names := [name for name in UNLIMITED if name in pushed]):
        return needs
    usual = {name: bounds.upper for name, bounds in problem.bounds(needs).items()}
    ceiling = {name: MAX_HEADROOM * max(np.max(usual[name]), 1) for name in names}
    for _ in range(ROUNDS):
        upper = {name: np.asarray(bounds.upper) for name, bounds in problem.bounds(needs).items()}
        demanded = {
            name: np.minimum(rows.demanded(name, upper), ceiling[name]).reshape(problem.shapes[name]) for name in names
        }
        needs = replace(needs, demanded=demanded)
    return needs


def _total_mtpa(problem: "Problem", is_pushed: bool) -> np.ndarray:
    """Capture is chosen beyond the targets only where a tonne can pay, or a side constraint asks for it."""
    nodes = problem.nodes
    plants = problem.plants
    stores = problem.stores
    targets = problem.targets
    total = nodes.by_future(nodes.capture_mtpa)
    for future in range(len(total) if plants else 0):
        own_plants = nodes.future[plants.node] == future
        own_stores = nodes.future[stores.node] == future
        cheapest_tonne = problem.objective["chosen"][own_plants].min(axis=0, initial=np.inf)
        if own_stores.any():
            cheapest_tonne += problem.objective["injected"][own_stores].min(axis=0)
        lacking = targets.lacking_mtpa(problem)[targets.future == future].sum(axis=0)
        storable = problem.max_stored_mtpa[nodes.future == future].sum(axis=0)
        possible = np.minimum(plants.max_mtpa[own_plants].sum(axis=0), storable)
        total[future] += np.minimum(possible, np.where(is_pushed | (cheapest_tonne < 0), np.inf, lacking))
    return total[nodes.future]
