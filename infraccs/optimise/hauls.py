"""How far a study's CO₂ has to go, before any plan is known. The cost curves of real pipes depend on that."""

import numpy as np
from scipy import sparse
from scipy.optimize import linprog

from infraccs.database.connection import Database
from infraccs.database.outputs import Output
from infraccs.database.statements import statements_beside
from infraccs.engineering.curves import Hauls

SQL = statements_beside(__file__)

MIN_KM = 20
STEPS_PER_DECADE = 10  # lengths are rounded, so that scenarios which are much alike have the same curves


def typical_hauls(db: Database, nodes: Output, candidates: Output, years: list[int], tail_years: float) -> Hauls:
    """By the shortest ways to storage with room, for the mean capture over the years."""
    spans = np.diff([*years, years[-1] + max(tail_years, 1)])
    keys = {"nodes_id": nodes.id, "candidates_id": candidates.id, "years": years, "spans": spans.tolist()}
    places, routes = (db.execute(SQL[name], keys).fetchall() for name in ("nodes", "routes"))
    if not routes:
        return Hauls(MIN_KM, MIN_KM)
    index = {row.node_id: k for k, row in enumerate(places)}
    ends = np.array([(index[row.from_node], index[row.to_node]) for row in routes])
    given, potential, room = np.array([row[1:] for row in places], dtype=float).T
    [(target,)] = db.execute(SQL["target"], keys)
    share = 1 if target is None else np.clip((target - given.sum()) / (potential.sum() or 1), 0, 1)
    km, effective_km, sea_km = np.array([row[2:] for row in routes], dtype=float).T
    return hauls_of(ends, km, effective_km, sea_km, given + share * potential, room)


def hauls_of(
    ends: np.ndarray, km: np.ndarray, effective_km: np.ndarray, sea_km: np.ndarray, mtpa: np.ndarray, room: np.ndarray
) -> Hauls:
    """`ends` are the two nodes of each route. `mtpa` is what each node captures, and `room` what it can store."""
    count = len(ends)
    entries = np.repeat([-1.0, 1.0], count), (ends.T.ravel(), np.tile(np.arange(count), 2))
    arriving = sparse.csr_array(entries, shape=(len(mtpa), count))
    each = sparse.eye_array(len(mtpa))
    # The columns are the flows either way, what is stored, and what finds no room.
    cost = np.r_[effective_km + 1e-6, effective_km + 1e-6, 0 * room, 0 * mtpa + effective_km.sum() + 1]
    upper = np.r_[np.full(2 * count, np.inf), room, mtpa]
    balance = sparse.hstack([-arriving, arriving, each, each])
    x = linprog(cost, A_eq=balance, b_eq=mtpa, bounds=np.c_[np.zeros(len(upper)), upper]).x
    flow = x[:count] - x[count : 2 * count]
    stored = x[2 * count : 2 * count + len(mtpa)]
    # What goes to sea is counted where it leaves a node by a route with sea, and did not come by one.
    by_sea = np.maximum(-arriving @ (flow * (sea_km > 0)), 0).sum()
    return Hauls(_rounded(km @ np.abs(flow), stored.sum()), _rounded(sea_km @ np.abs(flow), by_sea))


def _rounded(tonne_km: float, tonnes: float) -> float:
    km = max(tonne_km / tonnes if tonnes > 1e-9 else 0, MIN_KM)
    return round(10 ** (round(STEPS_PER_DECADE * np.log10(km)) / STEPS_PER_DECADE))
