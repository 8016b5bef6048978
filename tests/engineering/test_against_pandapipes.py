"""A designed network's pressures, worked out again by pandapipes. `make test-pandapipes` installs it.

It is given the bores, the ground, what enters and leaves, each pump's ratio and the store's pressure. Its liquids have
one density, so the CO₂ is a gas there, whose compressibility is a line fitted to CoolProp.
"""

from importlib.util import find_spec
from itertools import pairwise

import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI

from tests.layouts import audited, ground, layout, route

pytestmark = [
    pytest.mark.skipif(not find_spec("pandapipes"), reason="run `make test-pandapipes`"),
    pytest.mark.filterwarnings("ignore::DeprecationWarning", "ignore::FutureWarning"),
    pytest.mark.slow,
]

KELVIN = 288.15
STORE = 4
KG_S = 1e9 / (8760 * 3600) / 0.85
NETWORK = layout(
    route(0, 2, ground((0, 150), (40, 260), (90, 100)), [2, 3]),
    route(2, 1, ground((0, 100), (60, 20)), [-1, -9], pipes=[(0, 1), (1, 8)]),
    route(2, 3, ground((0, 100), (120, 420), (260, 60)), [3, 12], pipes=[(0, 3), (1, 9)]),
    route(3, STORE, ground((0, 60), (110, 0)), [3, 14]),
    route(5, 3, ground((0, 10), (45, 60)), [0, 2], pipes=[(1, 2)]),
)


def air_bar(height_m):
    """Its pressures are above that of the air."""
    from pandapipes.component_models.component_toolbox import p_correction_height_air

    return p_correction_height_air(height_m)


def carbon_dioxide():
    from pandapipes.properties.fluids import Fluid, FluidPropertyConstant, FluidPropertyLinear

    bar = np.linspace(85, 150)
    normal_density = 1.9635
    z = normal_density * (bar / 1.01325) * (273.15 / KELVIN) / PropsSI("D", "P", bar * 1e5, "T", KELVIN, "CO2")
    slope, offset = np.polyfit(bar, z, 1)
    constants = {
        "density": normal_density,
        "viscosity": PropsSI("V", "P", 117e5, "T", KELVIN, "CO2"),
        "der_compressibility": slope,
        "heat_capacity": 2400,
        "molar_mass": 44.01,
    }
    properties = {name: FluidPropertyConstant(value) for name, value in constants.items()}
    return Fluid("dense CO2", "gas", compressibility=FluidPropertyLinear(slope, offset), **properties)


def simulated(design, step):
    """For each passage, the pressures as the CO₂ comes to its points, and the flows in its pipes."""
    import pandapipes as pp

    net = pp.create_empty_network(fluid=carbon_dioxide())
    nodes = {}
    found = []

    def junction(height_m, node=None):
        if node is None or node not in nodes:
            nodes[node] = pp.create_junction(net, 110, KELVIN, height_m)
        return nodes[node]

    for passage in (passage for passage in design.passages if passage.step == step):
        given = NETWORK.routes[passage.route]
        piping = design.piping[passage.route]
        km, height_m, _ = piping.profile
        order = 1 if given.flow_mtpa[step] > 0 else -1
        points = list(range(len(km)))[::order]
        start, end = (given.start, given.end)[::order]
        ratio = passage.leaving_bar / passage.arriving_bar
        assert ratio.min() > 1 - 1e-6, "no valves"
        has_pump = ratio > 1 + 1e-6
        arriving = {points[0]: junction(height_m[points[0]], start)}
        for here, there in pairwise([*points, None]):
            leaving = arriving[here]
            if has_pump[here]:
                leaving = junction(height_m[here], end if there is None else None)
                pp.create_compressor(net, arriving[here], leaving, ratio[here])
            if there is not None:
                arriving[there] = junction(
                    height_m[there], end if there == points[-1] and not has_pump[there] else None
                )
                length_km = abs(km[there] - km[here])
                pipes = [
                    pp.create_pipe_from_parameters(net, leaving, arriving[there], length_km, 1000 * bore_m, k_mm=0.05)
                    for bore_m in piping.pipes.bore_m[given.laid_in <= step]
                ]
        pp.create_source(net, nodes[start], abs(given.flow_mtpa[step]) * KG_S)
        pp.create_sink(net, nodes[end], abs(given.flow_mtpa[step]) * KG_S)
        found.append((passage, [arriving[point] for point in sorted(points)], pipes))
    pp.create_ext_grid(net, nodes[STORE], design.node_bar[STORE, step] - air_bar(0), KELVIN)
    pp.pipeflow(net, friction_model="colebrook", max_iter_hyd=100, use_numba=False)
    bar = net.res_junction.p_bar + air_bar(net.junction.height_m)
    return [(each, bar[at].to_numpy(), net.res_pipe.mdot_from_kg_per_s[pipes].to_numpy()) for each, at, pipes in found]


@pytest.mark.parametrize("step", [0, 1])
def test_pressures_and_shares_agree(step):
    design = audited(NETWORK)
    assert any(station.kw[1] for station in design.stations)
    assert len(set(design.piping[2].pipes.nominal_in)) == 2
    for passage, bar, kg_s in simulated(design, step):
        given = NETWORK.routes[passage.route]
        order = 1 if given.flow_mtpa[step] > 0 else -1
        lift = (passage.leaving_bar - passage.arriving_bar)[::order][:-1].sum()
        ours = passage.arriving_bar[::order]
        theirs = bar[::order]
        drop = ours[0] - ours[-1] + lift
        in_drop = (theirs[0] - theirs[-1] + lift) / drop - 1
        anywhere = np.abs(theirs - ours).max()
        in_flow = np.abs(kg_s / passage.kg_s[given.laid_in <= step] - 1).max()
        print(f"\n{given.name}: {drop:.1f} bar, {in_drop:+.2%}; {anywhere:.3f} bar anywhere; flows {in_flow:.2%}")
        assert abs(in_drop) < 0.02
        assert anywhere < 0.02 * np.nanmax(design.node_bar[:, step] - 85)
        assert in_flow < 0.005
