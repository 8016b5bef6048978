"""Checks a design by code that shares no equation with the designer. It asks CoolProp itself, and adds up the costs.

Each test is written as "not (the rule holds)", so that NaN fails it.
"""

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise

from infraccs.engineering.cost_equations import pipe_cost_per_km, station_cost
from infraccs.engineering.pipes import YIELD_MPA
from infraccs.errors import InfraCCSError
from infraccs.messages.wording import some_of

from .design import Design, Passage
from .layout import Layout

TOLERANCE_BAR = 0.005
TOLERANCE = 0.01  # of a drop or a power
PARALLEL_TOLERANCE = 0.03  # one split of the flow serves a whole route, though the viscosity changes along it

Faults = Iterator[str]


def audit_design(layout: Layout, design: Design, years: Sequence[int]) -> None:
    if faults := list(broken_rules(layout, design, years)):
        raise InfraCCSError(
            f"The network's design failed its audit, and was not stored: {some_of(faults, 5)}. "
            "This is a fault in InfraCCS; please report it with the study."
        )


def broken_rules(layout: Layout, design: Design, years: Sequence[int]) -> Faults:
    books = _Audit(layout, design, years)
    yield from books.ground()
    yield from books.pipes()
    yield from books.passages()
    yield from books.stations()
    if not abs((cost := math.fsum(books.costs)) - design.cost) <= 1e-6 * abs(cost) + 1e-9:
        yield f"the design costs {cost:.9g}, not {design.cost:.9g}"


class _Audit:
    def __init__(self, layout: Layout, design: Design, years: Sequence[int]) -> None:
        import CoolProp

        self.layout = layout
        self.keys = layout.hydraulics
        self.design = design
        self.years = years
        self.costs: list[float] = []
        self.needed_kw: dict[tuple[int, int, int], float] = {}
        self._state = CoolProp.AbstractState("HEOS", "CO2")
        self._known: dict[tuple[int, bool], tuple[float, float]] = {}

    def fluid(self, bar: float, at_sea: bool) -> tuple[float, float]:
        """The density and the viscosity, to a tenth of a bar."""
        import CoolProp

        key = round(10 * max(bar, self.keys.min_bar)), at_sea
        if key not in self._known:
            celsius = self.keys.sea_temperature_c if at_sea else self.keys.temperature_c
            self._state.update(CoolProp.PT_INPUTS, key[0] * 1e4, celsius + 273.15)
            self._known[key] = self._state.rhomass(), self._state.viscosity()
        return self._known[key]

    def pay(self, investment: float, upkeep_share: float, step: int) -> None:
        self.costs.append(investment * self.layout.capital_weight[step])
        self.costs += [investment * upkeep_share * weight for weight in self.layout.yearly_weight[step:]]

    def ground(self) -> Faults:
        """The design's profile may only add points to the route's."""
        for route, piping in zip(self.layout.routes, self.design.piping, strict=True):
            given = route.profile
            used = piping.profile
            keeps_points = set(zip(*given, strict=True)) <= set(zip(*used, strict=True))
            if not (keeps_points and (used.km[0], used.km[-1]) == (given.km[0], given.km[-1])):
                yield f"pipe {route.name} does not follow its route's ground"

    def pipes(self) -> Faults:
        layout = self.layout
        for route, piping in zip(layout.routes, self.design.piping, strict=True):
            if route.existing_bore_m:
                continue
            per_km = pipe_cost_per_km(piping.pipes, self.keys)
            for k, (inches, outer_m, wall_m) in enumerate(zip(*piping.pipes, strict=True)):
                if inches not in layout.sizes_in:
                    yield f"pipe {route.name} is of {inches:g} in, which is not on sale"
                hoop_mpa = piping.rating_bar / 10 * outer_m / (2 * wall_m)
                if not hoop_mpa <= self.keys.design_factor * YIELD_MPA[self.keys.steel]:
                    yield f"pipe {route.name} has too thin a wall for {piping.rating_bar:g} bar"
                investment = per_km[k] * route.effective_km * layout.cost_scale
                if not math.isclose(piping.investment[k], investment):
                    yield f"pipe {route.name} is priced at {piping.investment[k]:g}, and not {investment:g}"
                self.pay(investment, layout.operating_share, route.laid_in[k])

    def passages(self) -> Faults:
        designed = {(passage.route, passage.step): passage for passage in self.design.passages}
        for r, route in enumerate(self.layout.routes):
            for t, flow in enumerate(route.flow_mtpa):
                if flow and (r, t) not in designed:
                    yield f"pipe {route.name} has no pressures in {self.years[t]}"
                elif flow and (fault := next(self._passage(designed[r, t], flow), None)):
                    yield f"pipe {route.name} {fault} in {self.years[t]}"

    def _passage(self, passage: Passage, flow_mtpa: float) -> Faults:
        keys = self.keys
        layout = self.layout
        route = layout.routes[passage.route]
        t = passage.step
        kg_s = abs(flow_mtpa) * 1e9 / (8760 * 3600 * keys.capacity_factor)
        if not abs(math.fsum(passage.kg_s[route.laid_in <= t]) - kg_s) <= 1e-6 * kg_s:
            yield "does not carry its peak flow"
        points = list(range(len(passage.arriving_bar)))[:: 1 if flow_mtpa > 0 else -1]
        start, end = (route.start, route.end)[:: 1 if flow_mtpa > 0 else -1]
        for node, bar in ((start, passage.arriving_bar[points[0]]), (end, passage.leaving_bar[points[-1]])):
            if not abs(bar - self.design.node_bar[node, t]) <= TOLERANCE_BAR:
                yield f"has {bar:g} bar where it meets others at {self.design.node_bar[node, t]:g}"
            if not bar <= (keys.delivery_bar if layout.feeds[node, t] else math.inf) + TOLERANCE_BAR:
                yield f"has {bar:g} bar where CO₂ is fed in"
            if not bar >= (keys.receiving_bar if layout.receives[node, t] else keys.min_bar) - TOLERANCE_BAR:
                yield f"has only {bar:g} bar at an end"
            if not bar <= self.design.piping[passage.route].rating_bar + TOLERANCE_BAR:
                yield f"has {bar:g} bar at an end, above its rating"
        for here, there in pairwise(points):
            yield from self._reach(passage, here, there)
        profile = self.design.piping[passage.route].profile
        for point in points:
            before = passage.arriving_bar[point]
            after = passage.leaving_bar[point]
            if not after <= before + TOLERANCE_BAR:
                if profile.at_sea[point]:
                    yield "gains pressure under the sea"
                density, _ = self.fluid((before + after) / 2, at_sea=False)
                kw = kg_s / density * (after - before) * 100 / keys.pump_efficiency
                self.needed_kw[passage.route, point, t] = kw

    def _reach(self, passage: Passage, here: int, there: int) -> Faults:
        keys = self.keys
        piping = self.design.piping[passage.route]
        km, height_m, at_sea = piping.profile
        is_wet = bool(at_sea[here] or at_sea[there])
        ends = passage.leaving_bar[here], passage.arriving_bar[there]
        limit = min(keys.max_sea_bar if is_wet else keys.max_bar, piping.rating_bar)
        for bar in ends:
            if not keys.min_bar - TOLERANCE_BAR <= bar <= limit + TOLERANCE_BAR:
                yield f"has {bar:g} bar near km {km[here]:.0f}"
                return
        density, viscosity = self.fluid(sum(ends) / 2, is_wet)
        climb_bar = density * 9.80665 * (height_m[there] - height_m[here]) / 1e5
        laid = self.layout.routes[passage.route].laid_in <= passage.step
        tolerance = TOLERANCE if laid.sum() == 1 else PARALLEL_TOLERANCE
        for kg_s, bore_m in zip(passage.kg_s[laid], piping.pipes.bore_m[laid], strict=True):
            flux = kg_s / (math.pi * bore_m**2 / 4)
            if not flux / self.fluid(min(ends), is_wet)[0] <= keys.max_velocity_m_s * 1.001:
                yield f"is too fast near km {km[here]:.0f}"
            darcy = _darcy(flux * bore_m / viscosity, keys.roughness_um / 1e6 / bore_m)
            friction_bar = darcy * abs(km[there] - km[here]) * 1000 / bore_m * flux**2 / (2 * density) / 1e5
            error = ends[0] - ends[1] - friction_bar - climb_bar
            if not abs(error) <= tolerance * friction_bar + TOLERANCE * abs(climb_bar) + 4 * TOLERANCE_BAR:
                yield f"loses {ends[0] - ends[1]:g} bar near km {km[here]:.0f}, and not {friction_bar + climb_bar:g}"

    def stations(self) -> Faults:
        keys = self.keys
        installed = {}
        for station in self.design.stations:
            first = next(t for t, kw in enumerate(station.kw) if kw > 0)
            self.pay(float(station_cost(max(station.kw), keys)), keys.pump_operating_share, first)
            for t, kw in enumerate(station.kw):
                installed[station.route, station.point, t] = kw
                mwh = kw * 8.76 * keys.capacity_factor
                self.costs.append(mwh * keys.electricity_per_mwh / 1e6 * self.layout.yearly_weight[t])
        for (route, point, t), kw in self.needed_kw.items():
            if not installed.get((route, point, t), 0) >= (1 - TOLERANCE) * kw:
                yield f"pipe {self.layout.routes[route].name} lacks a pump of {kw:g} kW in {self.years[t]}"


def _darcy(reynolds: float, relative_roughness: float) -> float:
    """Colebrook's equation by iteration, or laminar flow."""
    if reynolds < 2040:
        return 64 / max(reynolds, 1e-9)
    x = 8.0
    for _ in range(8):
        x = -2 * math.log10(relative_roughness / 3.7 + 2.51 * x / reynolds)
    return 1 / x**2
