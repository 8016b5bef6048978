"""Takes the linear program to a true design: whole sizes, stations at their real cost, and the real fluid."""

import numpy as np

from infraccs.engineering.cost_equations import station_cost
from infraccs.engineering.fluid import fluid_at
from infraccs.engineering.friction import gradient_pa_m, velocity_m_s
from infraccs.engineering.pipes import Pipe
from infraccs.engineering.pumps import energy_cost, pump_kw

from .blame import blame
from .design import Design, Passage, Piping, Station, UnworkableError
from .layout import Layout
from .options import (
    BAR_KM_PER_PA_M,
    Options,
    investment_in,
    options_of,
    pipes_on,
    rated,
    shared_kg_s,
    usual_properties,
)
from .program import NO_BAR, Program
from .reaches import Ground

# Sizes are chosen with room to spare, since the densities are not final yet.
SIZING_MARGIN_BAR = 1.0
FINAL_MARGIN_BAR = 0.01
SETTLED_BAR = 1e-4
MAX_SETTLING_ROUNDS = 60
PUMP_ROUNDS = 3, 3, 4  # before the walls are known, before the sizes are, and after
ROUNDING_ROUNDS = 4
RATING_STEP_BAR = 5
USUAL_BAR_KM = 0.4
CLOSED_FACTOR = 30  # on the price of a kW at a station that is not in use


def design_network(layout: Layout) -> Design:
    if not layout.routes:
        return Design([], [], [], np.full(layout.feeds.shape, np.nan), 0.0)
    hydraulics = layout.hydraulics
    ground = Ground.of(layout)
    has_sea = np.array([route.profile.has_sea for route in layout.routes])
    rating_bar = np.where(has_sea, max(hydraulics.max_bar, hydraulics.max_sea_bar), hydraulics.max_bar).astype(float)
    keeps_wall = ~has_sea
    while True:
        designer = _Designer(layout, ground, rating_bar, keeps_wall)
        designer.place_pumps(PUMP_ROUNDS[0])
        could_work = not designer.needs_relief
        designer.thin_walls()
        designer.place_pumps(PUMP_ROUNDS[1])
        designer.round_sizes()
        designer.place_pumps(PUMP_ROUNDS[2])
        try:
            designer.settle()
        except UnworkableError as error:
            if keeps_wall.all() or not (could_work or error.hopeless):
                raise
            # The thinner walls may be at fault, since a wider bore has less friction to hold back a descent.
            is_local = could_work and not keeps_wall[error.routes].all()
            keeps_wall[error.routes if is_local else slice(None)] = True
        else:
            return designer.design()


class _Designer:
    def __init__(self, layout: Layout, ground: Ground, rating_bar: np.ndarray, keeps_wall: np.ndarray) -> None:
        """`rating_bar` is the most for each route. Those marked in `keeps_wall` are built for that."""
        self._layout = layout
        self._hydraulics = hydraulics = layout.hydraulics
        self._ground = ground
        self._rating_bar = rating_bar
        self._min_rating_bar = np.where(keeps_wall, rating_bar, hydraulics.max_bar)
        self._options = [options_of(*each, layout) for each in zip(layout.routes, rating_bar, strict=True)]
        speeds = np.array([options.speed_m_s.min() for options in self._options])
        if too_fast := np.flatnonzero(speeds > hydraulics.max_velocity_m_s).tolist():
            raise UnworkableError(too_fast)
        self._program = program = Program(layout, ground, self._options, self._wall_costs())
        self._rng = np.random.default_rng(0)
        self._chosen = np.full(len(layout.routes), -1)
        self._pipes: list[Pipe] = []
        program.set_limits(rating_bar, SIZING_MARGIN_BAR)
        program.set_other_drops(ground.climb_bar(np.array(usual_properties(hydraulics)[0])))
        # At first, each station is priced as if it lifted its largest flow through the whole span of pressures.
        kw = np.zeros(len(program.kw))
        np.maximum.at(kw, program.station_of, program.kw_per_bar * (hydraulics.max_bar - hydraulics.min_bar))
        self._first_prices = self._prices_per_kw(kw, np.ones(len(program.lift), dtype=bool))
        program.set_pump_prices(self._first_prices)

    @property
    def needs_relief(self) -> bool:
        return bool((self._program.values[self._program.relief] > NO_BAR).any())

    def place_pumps(self, rounds: int) -> None:
        """Gathers the work of many small stations into a few."""
        for _ in range(rounds):
            self._solve_and_reprice()
        self._solve_and_reprice(on_trial=0)

    def thin_walls(self) -> None:
        """To the ratings that are roughly needed. A thinner wall leaves a wider bore, so a smaller size may do."""
        layout = self._layout
        needed = self.needed_ratings(RATING_STEP_BAR)
        for k in np.flatnonzero(needed < self._rating_bar).tolist():
            self._options[k] = rated(layout.routes[k], self._options[k].pipes.nominal_in, needed[k], layout)
            self._program.set_options(k, self._options[k])
        self._rating_bar = needed
        self._program.set_limits(needed, SIZING_MARGIN_BAR)

    def round_sizes(self) -> None:
        """Up to the next size, and the largest flows first, so that the smaller pipes can use the pressure saved."""
        program = self._program
        peaks = np.array([np.abs(route.flow_mtpa).max() for route in self._layout.routes])
        for routes in np.array_split(np.argsort(-peaks, kind="stable"), ROUNDING_ROUNDS):
            for route in routes:
                shares = program.shares[route]
                self._chosen[route] = _rounded_up(self._options[route], program.values[shares])
                is_chosen = np.arange(len(shares)) == self._chosen[route]
                program.set_bounds(shares, is_chosen, is_chosen)
            self._solve_and_reprice()

    def settle(self) -> None:
        """With the final walls, until the pressures and the densities agree."""
        program = self._program
        layout = self._layout
        self._rating_bar = self.needed_ratings(SIZING_MARGIN_BAR)
        self._pipes = [
            pipes_on(route, options.pipes.nominal_in[chosen], rating, self._hydraulics)
            for route, options, chosen, rating in zip(
                layout.routes, self._options, self._chosen, self._rating_bar, strict=True
            )
        ]
        program.set_limits(self._rating_bar, FINAL_MARGIN_BAR)
        drops = self._other_drops()
        for _ in range(MAX_SETTLING_ROUNDS):
            program.set_other_drops(drops)
            program.solve()
            before = drops
            drops = self._other_drops()
            if (errors := np.abs(drops - before)).max(initial=0) < SETTLED_BAR:
                break
        if self.needs_relief:
            raise blame(program, self._ground)
        if (fails := errors > 100 * SETTLED_BAR).any():
            ground = self._ground
            raise UnworkableError(np.unique(ground.passages.route[ground.reaches.passage[fails]]).tolist())

    def needed_ratings(self, spare_bar: float) -> np.ndarray:
        program = self._program
        reaches = self._ground.reaches
        highest = np.zeros(len(self._rating_bar))
        route = self._ground.passages.route
        np.maximum.at(highest, route[reaches.passage], program.values[[program.inlet, program.outlet]].max(axis=0))
        stops = program.stops
        np.maximum.at(highest, route[stops.passage], program.values[[stops.before, stops.after]].max(axis=0))
        rounded = RATING_STEP_BAR * np.ceil((highest + spare_bar) / RATING_STEP_BAR - 1e-6)
        return np.clip(rounded, self._min_rating_bar, self._rating_bar)

    def _wall_costs(self) -> np.ndarray:
        """By route: what each bar of its rating costs, for a middling option."""
        layout = self._layout
        lowest = self._hydraulics.max_bar
        weights = layout.weight_of_assets(layout.operating_share)
        costs = np.zeros(len(layout.routes))
        for k in np.flatnonzero(self._rating_bar > lowest):
            route = layout.routes[k]
            options = self._options[k]
            usual = np.abs(options.bar_km.max(axis=1) - USUAL_BAR_KM).argmin()
            thin, thick = (
                investment_in(pipes_on(route, options.pipes.nominal_in[usual], bar, self._hydraulics), route, layout)
                for bar in (lowest, self._rating_bar[k])
            )
            costs[k] = (thick - thin) @ weights[route.laid_in] / (self._rating_bar[k] - lowest)
        return costs

    def _solve_and_reprice(self, on_trial: float = 0.5) -> None:
        """That share of the running stations is put on trial: a kW there costs what closing the station would save.

        At the others it costs only what a further kW would, so they take over where they can.
        """
        program = self._program
        program.solve()
        is_running = program.values[program.lift] > NO_BAR
        kw = np.zeros(len(program.kw))
        np.maximum.at(kw, program.station_of, program.kw_per_bar * program.values[program.lift] * is_running)
        mean = self._prices_per_kw(kw, is_running)
        further = 2 * self._prices_per_kw(2 * kw, is_running) - mean
        prices = np.where(self._rng.random(len(kw)) < on_trial, mean, further)
        closed = CLOSED_FACTOR * self._first_prices
        program.set_pump_prices(np.where(kw > 0, np.minimum(prices, closed), closed))
        program.set_other_drops(self._other_drops())

    def _prices_per_kw(self, kw: np.ndarray, is_running: np.ndarray) -> np.ndarray:
        """By station, for this power, bought for the first of the stops at which it runs."""
        program = self._program
        weights = self._layout.weight_of_assets(self._hydraulics.pump_operating_share)
        first_step = np.full(len(kw), len(weights) - 1)
        steps = self._ground.passages.step[program.stops.passage]
        np.minimum.at(first_step, program.station_of[is_running], steps[is_running])
        kw = np.maximum(kw, 1e-3)
        return station_cost(kw, self._hydraulics) / kw * weights[first_step]

    def _other_drops(self) -> np.ndarray:
        """By reach: what it truly takes at today's pressures, less what the program's gradient gives."""
        program = self._program
        reaches = self._ground.reaches
        bar = program.values[[program.inlet, program.outlet]].mean(axis=0)
        density, viscosity = self._ground.properties(bar, self._hydraulics)
        in_program = program.values[program.bar_km][reaches.passage]
        if self._pipes:
            first = [(flows[0], self._pipes[route].bore_m[0]) for route, flows in self._shared(viscosity)]
            kg_s, bore_m = np.reshape(first, (-1, 2))[reaches.passage].T
            roughness_m = self._hydraulics.roughness_um / 1e6
            bar_km = BAR_KM_PER_PA_M * gradient_pa_m(kg_s, bore_m, density, viscosity, roughness_m)
        else:
            bar_km = in_program * usual_properties(self._hydraulics)[0] / density
        return (bar_km - in_program) * reaches.km + self._ground.climb_bar(density)

    def _shared(self, viscosity: np.ndarray) -> list[tuple[int, np.ndarray]]:
        """For each passage, its route and the flow in each pipe. `viscosity` is by reach."""
        passages = self._ground.passages
        shared = []
        for k, (route, step) in enumerate(zip(passages.route, passages.step, strict=True)):
            is_laid = self._layout.routes[route].laid_in <= step
            kg_s = passages.kg_s[k] * is_laid
            if is_laid.sum() > 1:
                mean = viscosity[passages.first[k] : passages.first[k + 1]].mean()
                bore_m = self._pipes[route].bore_m
                kg_s = shared_kg_s(passages.kg_s[k], bore_m, is_laid, mean, self._hydraulics.roughness_um / 1e6)
            shared.append((route, kg_s))
        return shared

    def design(self) -> Design:
        layout = self._layout
        program = self._program
        piping = [
            Piping(pipes, float(rating), investment_in(pipes, route, layout), profile)
            for pipes, rating, route, profile in zip(
                self._pipes, self._rating_bar, layout.routes, self._ground.profiles, strict=True
            )
        ]
        node_bar = np.full(layout.feeds.shape, np.nan)
        node_bar[*program.node_steps.T] = program.values[program.node_bar]
        stations = self._stations()
        weights = layout.weight_of_assets(layout.operating_share)
        cost = sum(each.investment @ weights[route.laid_in] for each, route in zip(piping, layout.routes, strict=True))
        for station in stations:
            cost += station.investment @ layout.capital_weight
            cost += (station.upkeep + station.energy_cost) @ layout.yearly_weight
        return Design(piping, self._passages(), stations, node_bar, float(cost))

    def _passages(self) -> list[Passage]:
        program = self._program
        passages = self._ground.passages
        inlet, outlet = program.values[[program.inlet, program.outlet]]
        density, _ = self._ground.properties(np.minimum(inlet, outlet), self._hydraulics)
        _, viscosity = self._ground.properties((inlet + outlet) / 2, self._hydraulics)
        node_bar = dict(zip(map(tuple, program.node_steps), program.values[program.node_bar], strict=True))
        found = []
        for k, (route, kg_s) in enumerate(self._shared(viscosity)):
            own = slice(passages.first[k], passages.first[k + 1])
            step = passages.step[k]
            order = slice(None, None, 1 if passages.is_forward[k] else -1)
            arriving = np.r_[node_bar[passages.from_node[k], step], outlet[own]]
            leaving = np.r_[inlet[own], node_bar[passages.to_node[k], step]]
            speed = velocity_m_s(kg_s, self._pipes[route].bore_m, density[own].min())
            found.append(Passage(int(route), int(step), arriving[order], leaving[order], kg_s, speed))
        return found

    def _stations(self) -> list[Station]:
        hydraulics = self._hydraulics
        program = self._program
        ground = self._ground
        stops = program.stops
        before, after = program.values[[stops.before, stops.after]]
        lift = np.where(after - before > NO_BAR, after - before, 0)
        density = fluid_at(hydraulics.temperature_c).density((before + after) / 2)
        power = pump_kw(ground.passages.kg_s[stops.passage], lift, density, hydraulics.pump_efficiency)
        lift_bar, kw = np.zeros((2, len(program.kw), len(self._layout.capital_weight)))
        places = program.station_of, ground.passages.step[stops.passage]
        lift_bar[places] = lift
        kw[places] = power
        stations = []
        for k in np.flatnonzero(kw.any(axis=1)):
            point = program.station_points[k]
            route = int(np.searchsorted(ground.first_point, point, side="right")) - 1
            to_date = station_cost(kw[k].max(), hydraulics) * (kw[k].cumsum() > 0)
            costs = (
                np.diff(to_date, prepend=0),
                hydraulics.pump_operating_share * to_date,
                energy_cost(kw[k], hydraulics),
            )
            stations.append(Station(route, int(point - ground.first_point[route]), lift_bar[k], kw[k], *costs))
        return stations


def _rounded_up(options: Options, shares: np.ndarray) -> int:
    """The cheapest option that takes no more pressure than the mixture in any step, or else the one nearest to that."""
    excess = (options.bar_km / np.maximum(shares @ options.bar_km, 1e-12)).max(axis=1)
    return int(np.where(excess <= max(excess.min(), 1 + 1e-6), options.cost, np.inf).argmin())
