"""The audit refuses a design that has been tampered with."""

import numpy as np
import pytest

from infraccs.engineering.network.audit import audit_design, broken_rules
from infraccs.errors import InfraCCSError
from tests.layouts import audited, ground, layout, route


@pytest.fixture(scope="module")
def sound():
    """Two pipes over a hill, then a pump at the landfall and one pipe under the sea."""
    hill = route(0, 1, ground((0, 0), (30, 300), (60, 0)), 5, pipes=[(0, 1), (0, 4)])
    given = layout(hill, route(1, 2, ground((0, 0), (1, -50), (300, -50)), 5), sizes=[8, 12, 16])
    return given, audited(given)


def first_changed(design, part, index=0, **changes):
    """Each change is a function of the old value."""
    items = list(getattr(design, part))
    items[index] = items[index]._replace(**{name: to(getattr(items[index], name)) for name, to in changes.items()})
    return design._replace(**{part: items})


def pipes(name, to):
    return lambda d: first_changed(d, "piping", pipes=lambda p: p._replace(**{name: to(getattr(p, name))}))


def at_point(bar):
    return lambda values: values + np.where(np.arange(len(values)) == 2, bar, 0)


TAMPERING = {
    "not on sale": pipes("nominal_in", lambda inches: inches + 1),
    "too thin a wall": pipes("wall_m", lambda wall: wall / 2),
    "loses": pipes("outer_m", lambda outer: outer * 0.97),
    "the design costs": lambda d: d._replace(cost=d.cost * 0.999),
    "has no pressures": lambda d: d._replace(passages=d.passages[1:]),
    "lacks a pump": lambda d: d._replace(stations=[]),
    "lacks a pump of": lambda d: first_changed(d, "stations", -1, kw=lambda kw: 0.95 * kw),
    "where it meets others": lambda d: d._replace(node_bar=d.node_bar + 0.1),
    "peak flow": lambda d: first_changed(d, "passages", kg_s=lambda kg_s: 0.85 * kg_s),
    "and not": lambda d: first_changed(d, "passages", kg_s=lambda kg_s: kg_s + np.array([5, -5])),
    "has nan bar": lambda d: first_changed(d, "passages", arriving_bar=at_point(np.nan)),
    "bar near km": lambda d: first_changed(d, "piping", 1, rating_bar=lambda _: 150),
    "above its rating": lambda d: first_changed(d, "piping", rating_bar=lambda _: 100),
    "pipe 0-1 loses": lambda d: first_changed(d, "piping", profile=lambda p: p._replace(height_m=0 * p.km)),
    "pipe 1-2 loses": lambda d: first_changed(d, "piping", 1, profile=lambda p: p._replace(km=1.05 * p.km)),
    "under the sea": lambda d: first_changed(d, "piping", 1, profile=lambda p: p._replace(at_sea=p.km >= 0)),
}
STRICTER = {
    "too fast": {"max_velocity_m_s": 1},
    "where CO₂ is fed in": {"inlet_bar": 100},
    "has only": {"arrival_bar": 100},
    "bar near km": {"max_sea_bar": 200},
}


@pytest.mark.parametrize("fault", TAMPERING)
def test_tampering_is_found(sound, fault):
    given, design = sound
    assert fault in "\n".join(broken_rules(given, TAMPERING[fault](design), [2030]))


@pytest.mark.parametrize("fault", STRICTER)
def test_a_broken_limit_is_found(sound, fault):
    given, design = sound
    stricter = given._replace(hydraulics=given.hydraulics.model_copy(update=STRICTER[fault]))
    with pytest.raises(InfraCCSError, match=f"failed its audit.*{fault}"):
        audit_design(stricter, design, [2030])


def test_a_design_for_other_ground_is_refused(sound):
    given, design = sound
    hill, wet = given.routes
    for profile in (ground((0, 0), (15, 900), (30, 300), (60, 0)), ground((0, 0), (30, 300), (60, 0), (90, 0))):
        other = given._replace(routes=[hill._replace(profile=profile), wet])
        assert "pipe 0-1 does not follow its route's ground" in broken_rules(other, design, [2030])


def test_a_free_pipe_is_refused(sound):
    given, design = sound
    cheap = first_changed(design, "piping", investment=lambda investment: 0 * investment)
    assert "pipe 0-1 is priced at 0" in "\n".join(broken_rules(given, cheap, [2030]))
