"""Cuts routes into reaches, which are short enough for one density, and says where stations may stand."""

import math
from itertools import pairwise
from typing import NamedTuple, Self

import numpy as np

from infraccs.engineering.fluid import GRAVITY_M_S2, PA_PER_BAR, fluid_at
from infraccs.engineering.friction import peak_kg_s
from infraccs.settings.hydraulics import Hydraulics

from .layout import Layout, Profile

MAX_REACH_KM = 25
STATION_SPACING_KM = 15
MAX_RISE_SHARE = 0.2  # of the span of allowed pressures, which the rise of one reach may take
BAR_PER_M = 0.1  # about, in dense CO₂


def max_rise_m(hydraulics: Hydraulics) -> float:
    return min(MAX_RISE_SHARE * (hydraulics.max_bar - hydraulics.min_bar) / BAR_PER_M, 200)


def in_reaches(profile: Profile, hydraulics: Hydraulics) -> Profile:
    """The same ground, with further points."""
    places = [0.0]
    for k, (km, rise) in enumerate(zip(np.diff(profile.km), np.diff(profile.height_m), strict=True)):
        count = max(math.ceil(km / MAX_REACH_KM), math.ceil(abs(rise) / max_rise_m(hydraulics)), 1)
        places += [k + part / count for part in range(1, count + 1)]
    km, height_m, at_sea = (np.interp(places, np.arange(len(profile.km)), values) for values in profile)
    return Profile(km, height_m, at_sea > 0)


def station_points(profile: Profile, hydraulics: Hydraulics) -> np.ndarray:
    """Marks the ends, the coasts, and points at intervals on land. One at sea can hold a valve, but no pump."""
    marks = np.ones(len(profile.km), dtype=bool)
    km = climb_m = 0.0
    for k, (before, after) in enumerate(pairwise(zip(np.diff(profile.km), np.diff(profile.height_m), strict=True)), 1):
        km += before[0]
        climb_m += abs(before[1])
        is_due = km >= STATION_SPACING_KM or climb_m + abs(after[1]) > max_rise_m(hydraulics)
        marks[k] = not profile.at_sea[k] and (is_due or profile.at_sea[k - 1] or profile.at_sea[k + 1])
        if marks[k]:
            km = climb_m = 0.0
    return marks


class Passages(NamedTuple):
    """Each route in each step in which it carries CO₂. Its reaches are `first[k]` to `first[k + 1]`."""

    route: np.ndarray
    step: np.ndarray
    is_forward: np.ndarray
    kg_s: np.ndarray
    from_node: np.ndarray
    to_node: np.ndarray
    first: np.ndarray


class Reaches(NamedTuple):
    """Those of all passages, in the direction of flow. The points of all profiles are numbered in one run."""

    passage: np.ndarray
    from_point: np.ndarray
    to_point: np.ndarray
    km: np.ndarray
    rise_m: np.ndarray
    at_sea: np.ndarray


class Ground(NamedTuple):
    """The layout as flat arrays. Route r's points are `first_point[r]` to `first_point[r + 1]`."""

    profiles: list[Profile]
    first_point: np.ndarray
    is_station: np.ndarray
    on_land: np.ndarray
    passages: Passages
    reaches: Reaches

    @classmethod
    def of(cls, layout: Layout) -> Self:
        hydraulics = layout.hydraulics
        profiles = [in_reaches(route.profile, hydraulics) for route in layout.routes]
        first_point = np.r_[0, np.cumsum([len(profile.km) for profile in profiles])]
        km, height_m, at_sea = map(np.concatenate, zip(*profiles, strict=True))
        passages = _passages(layout, np.diff(first_point) - 1)

        passage = np.repeat(np.arange(len(passages.route)), np.diff(passages.first))
        place = np.arange(len(passage)) - passages.first[passage]
        route = passages.route[passage]
        is_forward = passages.is_forward[passage]
        start = np.where(is_forward, first_point[route] + place, first_point[route + 1] - 1 - place)
        end = start + np.where(is_forward, 1, -1)
        rise_m = height_m[end] - height_m[start]
        reaches = Reaches(passage, start, end, np.abs(km[end] - km[start]), rise_m, at_sea[start] | at_sea[end])
        is_station = np.concatenate([station_points(profile, hydraulics) for profile in profiles])
        return cls(profiles, first_point, is_station, ~at_sea, passages, reaches)

    def properties(self, bar: np.ndarray, hydraulics: Hydraulics) -> tuple[np.ndarray, np.ndarray]:
        """The density and the viscosity in each reach."""
        land = fluid_at(hydraulics.temperature_c)
        sea = fluid_at(hydraulics.sea_temperature_c)
        at_sea = self.reaches.at_sea
        return (
            np.where(at_sea, sea.density(bar), land.density(bar)),
            np.where(at_sea, sea.viscosity(bar), land.viscosity(bar)),
        )

    def climb_bar(self, density: np.ndarray) -> np.ndarray:
        """What each reach's rise takes."""
        return density * GRAVITY_M_S2 * self.reaches.rise_m / PA_PER_BAR


def _passages(layout: Layout, reach_counts: np.ndarray) -> Passages:
    flows = np.array([route.flow_mtpa for route in layout.routes])
    route, step = np.nonzero(flows)
    is_forward = flows[route, step] > 0
    start = np.array([each.start for each in layout.routes])[route]
    end = np.array([each.end for each in layout.routes])[route]
    return Passages(
        route,
        step,
        is_forward,
        peak_kg_s(np.abs(flows[route, step]), layout.hydraulics.capacity_factor),
        np.where(is_forward, start, end),
        np.where(is_forward, end, start),
        np.r_[0, reach_counts[route].cumsum()],
    )
