"""The linear program of sizes, pumps and pressures in all steps.

A route may mix its options, a station's cost is a price for each kW, and a reach's drop is linear in the route's
gradient. `designer.py` changes those three until the solution is a true one.
"""

from typing import Any, NamedTuple

import highspy
import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from infraccs.engineering.pumps import energy_cost, pump_kw
from infraccs.errors import InfraCCSError

from .layout import Layout
from .options import Options, usual_properties
from .reaches import Ground

# In millions for a bar, where the first step's weight is 1
FOR_LOW_PRESSURE = 1e-7  # settles pressures that are otherwise free
FOR_VALVE = 1e-3  # on top of the energy that it wastes, so that one is used only where it is needed
FOR_RELIEF = 2e3  # a bar from nowhere: more than any wider pipe would cost
NO_BAR = 1e-5  # a smaller lift or relief is the solver's noise
COST_UNIT = 1e-3  # of a million, which keeps the least of these above the solver's tolerance

# Each solve starts from the last one's basis, which perturbed costs would throw off.
OPTIONS: dict[str, Any] = {"output_flag": False, "threads": 1, "dual_simplex_cost_perturbation_multiplier": 0.0}


class Stops(NamedTuple):
    """Where a passage comes by a station: its point, and the columns of the pressures before and after it."""

    passage: np.ndarray
    point: np.ndarray
    before: np.ndarray
    after: np.ndarray


class Program:
    """The attributes that are named after a quantity hold the numbers of its columns."""

    def __init__(self, layout: Layout, ground: Ground, options: list[Options], wall_cost_per_bar: np.ndarray) -> None:
        self._layout = layout
        self._ground = ground
        self._weight = layout.capital_weight.max() or 1
        self._unit = COST_UNIT * self._weight
        self._columns: list[np.ndarray] = []
        self._row_sides: list[np.ndarray] = []
        self._entries: list[list[np.ndarray]] = []
        self._column_count = self._row_count = 0
        self._add_pressures()
        self._add_sizes(options)
        self._add_stations()
        self._add_ratings(wall_cost_per_bar)
        self._highs = self._loaded()
        self.values = np.zeros(self._column_count)

    def solve(self) -> None:
        self._highs.run()
        if self._highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:  # now and then, from an old basis
            self._highs.clearSolver()
            self._highs.run()
        if (status := self._highs.getModelStatus()) != highspy.HighsModelStatus.kOptimal:
            raise InfraCCSError(f"HiGHS failed to design the network: {self._highs.modelStatusToString(status)}.")
        self.values = np.array(self._highs.getSolution().col_value)

    def relief_per_bar(self) -> np.ndarray:
        """By reach: the relief that a further bar of drop there would add, from -1 to 1."""
        duals = np.array(self._highs.getSolution().col_dual)
        return duals[self._other_drop] * COST_UNIT / FOR_RELIEF

    def set_bounds(self, columns: np.ndarray, lower: ArrayLike, upper: ArrayLike) -> None:
        sides = (np.broadcast_to(side, columns.shape).astype(float) for side in (lower, upper))
        self._highs.changeColsBounds(len(columns), columns.astype(np.int32), *sides)

    def set_options(self, route: int, options: Options) -> None:
        """The same sizes as before, with other walls."""
        shares = self.shares[route]
        self._highs.changeColsCost(len(shares), shares.astype(np.int32), options.cost / self._unit)
        passages = self._ground.passages
        for k in np.flatnonzero(passages.route == route):
            for column, bar_km in zip(shares, options.bar_km[:, passages.step[k]], strict=True):
                self._highs.changeCoeff(self._gradient_rows[k], column, bar_km)

    def set_pump_prices(self, per_kw: np.ndarray) -> None:
        self._highs.changeColsCost(len(self.kw), self.kw.astype(np.int32), per_kw / self._unit)

    def set_other_drops(self, bar: np.ndarray) -> None:
        """By reach: what it takes beyond its length times the route's gradient."""
        self.set_bounds(self._other_drop, bar, bar)

    def set_limits(self, rating_bar: np.ndarray, margin_bar: float) -> None:
        """`rating_bar` is the most for each route. All pressures keep the margin from their limits."""
        layout = self._layout
        hydraulics = layout.hydraulics
        passages = self._ground.passages
        reaches = self._ground.reaches
        count = self._pressure_count
        lower = np.full(count, hydraulics.min_bar, dtype=float)
        upper = np.full(count, max(hydraulics.max_bar, hydraulics.max_sea_bar), dtype=float)
        in_reach = np.where(reaches.at_sea, hydraulics.max_sea_bar, hydraulics.max_bar)
        in_reach = np.minimum(in_reach, rating_bar[passages.route[reaches.passage]])
        for columns in (self.inlet, self.outlet):
            np.minimum.at(upper, columns, in_reach)
        stops = self.stops
        at_stop = np.where(self._ground.on_land[stops.point], hydraulics.max_bar, hydraulics.max_sea_bar)
        at_stop = np.minimum(at_stop, rating_bar[passages.route[stops.passage]])
        for columns in (stops.before, stops.after):
            is_node = columns < len(self.node_steps)
            np.minimum.at(upper, columns[is_node], at_stop[is_node])
        node, step = self.node_steps.T
        np.minimum.at(upper, self.node_bar[layout.feeds[node, step]], hydraulics.delivery_bar)
        lower[self.node_bar[layout.receives[node, step]]] = hydraulics.receiving_bar
        lower = np.minimum(lower + margin_bar, (lower + upper) / 2)
        self.set_bounds(np.arange(count), lower, np.maximum(upper - margin_bar, lower))

    def _add_pressures(self) -> None:
        """Those of the nodes come first. Two reaches share the pressure between them, unless a station stands there."""
        ground = self._ground
        passages = ground.passages
        reaches = ground.reaches
        ends = np.c_[np.r_[passages.from_node, passages.to_node], np.tile(passages.step, 2)]
        self.node_steps, places = np.unique(ends, axis=0, return_inverse=True)
        self.node_bar = self._add_columns(len(self.node_steps), FOR_LOW_PRESSURE * self._weight)
        from_node, to_node = self.node_bar[places.reshape(2, -1)]

        self.outlet = self._add_columns(len(reaches.km), FOR_LOW_PRESSURE * self._weight)
        before = np.roll(self.outlet, 1)
        before[passages.first[:-1]] = from_node
        self.inlet = before.copy()
        stopping = ground.is_station[reaches.from_point]
        self.inlet[stopping] = self._add_columns(stopping.sum(), 0)
        self._pressure_count = self._column_count
        last = passages.first[1:] - 1
        self.stops = Stops(
            np.r_[reaches.passage[stopping], reaches.passage[last]],
            np.r_[reaches.from_point[stopping], reaches.to_point[last]],
            np.r_[before[stopping], self.outlet[last]],
            np.r_[self.inlet[stopping], to_node],
        )

    def _add_sizes(self, options: list[Options]) -> None:
        passages = self._ground.passages
        reaches = self._ground.reaches
        self.shares = [self._add_columns(len(each.cost), each.cost, upper=1) for each in options]
        for shares in self.shares:
            self._add_terms(self._add_rows(1, 1, 1), shares, 1)
        self.bar_km = self._add_columns(len(passages.route), 0)
        self._gradient_rows = rows = self._add_rows(len(passages.route))
        self._add_terms(rows, self.bar_km, -1)
        for row, route, step in zip(rows, passages.route, passages.step, strict=True):
            self._add_terms(row, self.shares[route], options[route].bar_km[:, step])

        count = len(reaches.km)
        self._other_drop = self._add_columns(count, 0, upper=0)
        self.relief = np.array([self._add_columns(count, FOR_RELIEF * self._weight) for _ in range(2)])
        rows = self._add_rows(count)
        self._add_terms(rows, self.bar_km[reaches.passage], -reaches.km)
        for columns, sign in ((self.inlet, 1), (self.outlet, -1), (self._other_drop, -1)):
            self._add_terms(rows, columns, sign)
        self._add_terms(rows, self.relief, np.array([[1], [-1]]))

    def _add_stations(self) -> None:
        layout = self._layout
        hydraulics = layout.hydraulics
        passages = self._ground.passages
        stops = self.stops
        density, _ = usual_properties(hydraulics)
        self.kw_per_bar = pump_kw(passages.kg_s[stops.passage], 1, density, hydraulics.pump_efficiency)
        per_bar = energy_cost(self.kw_per_bar, hydraulics) * layout.yearly_weight[passages.step[stops.passage]]
        may_pump = self._ground.on_land[stops.point]
        self.lift = self._add_columns(len(per_bar), per_bar, upper=np.where(may_pump, np.inf, 0))
        valve = self._add_columns(len(per_bar), per_bar + FOR_VALVE * self._weight)
        rows = self._add_rows(len(per_bar))
        for columns, sign in ((stops.before, 1), (self.lift, 1), (valve, -1), (stops.after, -1)):
            self._add_terms(rows, columns, sign)

        self.station_points, self.station_of = np.unique(stops.point, return_inverse=True)
        self.kw = self._add_columns(len(self.station_points), 0)
        rows = self._add_rows(may_pump.sum(), 0, np.inf)
        self._add_terms(rows, self.kw[self.station_of[may_pump]], 1)
        self._add_terms(rows, self.lift[may_pump], -self.kw_per_bar[may_pump])

    def _add_ratings(self, wall_cost_per_bar: np.ndarray) -> None:
        """Under the sea, a pressure above that on land takes a thicker wall."""
        reaches = self._ground.reaches
        route = self._ground.passages.route[reaches.passage]
        above = self._add_columns(len(wall_cost_per_bar), wall_cost_per_bar)
        counts = reaches.at_sea & (wall_cost_per_bar[route] > 0)
        for columns, needed in (
            (self.inlet, counts & self._ground.is_station[reaches.from_point]),
            (self.outlet, counts),
        ):
            rows = self._add_rows(needed.sum(), -np.inf, self._layout.hydraulics.max_bar)
            self._add_terms(rows, columns[needed], 1)
            self._add_terms(rows, above[route[needed]], -1)

    def _add_columns(self, count: int, cost: ArrayLike, upper: ArrayLike = np.inf) -> np.ndarray:
        self._columns.append(np.array([np.broadcast_to(side, count) for side in (np.divide(cost, self._unit), upper)]))
        self._column_count += count
        return np.arange(self._column_count - count, self._column_count)

    def _add_rows(self, count: int, lower: float = 0, upper: float = 0) -> np.ndarray:
        self._row_sides.append(np.tile([[lower], [upper]], count).astype(float))
        self._row_count += count
        return np.arange(self._row_count - count, self._row_count)

    def _add_terms(self, rows: ArrayLike, columns: ArrayLike, factors: ArrayLike) -> None:
        self._entries.append([part.ravel() for part in np.broadcast_arrays(rows, columns, factors)])

    def _loaded(self) -> highspy.Highs:
        rows, columns, factors = map(np.concatenate, zip(*self._entries, strict=True))
        matrix = sparse.csr_array((factors.astype(float), (rows, columns)), shape=(self._row_count, self._column_count))
        cost, upper = np.hstack(self._columns)
        highs = highspy.Highs()
        for name, value in OPTIONS.items():
            highs.setOptionValue(name, value)
        highs.addVars(len(cost), np.zeros(len(cost)), upper)
        highs.changeColsCost(len(cost), np.arange(len(cost), dtype=np.int32), cost)
        row_lower, row_upper = np.hstack(self._row_sides)
        highs.addRows(self._row_count, row_lower, row_upper, matrix.nnz, matrix.indptr, matrix.indices, matrix.data)
        return highs
