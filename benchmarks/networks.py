"""Seeded networks of made-up regions, so that the solver is not measured on Europe alone."""

from dataclasses import dataclass

import numpy as np
from scipy.spatial import Delaunay

KM_PER_DEGREE = 111.3


@dataclass(frozen=True)
class Region:
    """`room` is the injectivity, and `volume` the storage capacity, as multiples of what is needed."""

    nodes: int
    width_km: float
    years: tuple[int, ...] = (2030, 2035, 2040, 2050)
    rate: float = 0.075
    typical_mtpa: float = 4
    room: float = 4
    volume: float = 6
    coast: bool = False
    falling: bool = False
    seed: int = 0


REGIONS = {
    "inland_150": Region(150, 2500, seed=1),
    "coast_120": Region(120, 1500, typical_mtpa=1.5, coast=True, seed=2),
    "tight_storage_100": Region(100, 1500, room=3, volume=1.15, seed=3),
    "tight_injectivity_100": Region(100, 1500, room=1.1, seed=4),
    "falling_100": Region(100, 2000, falling=True, seed=5),
    "ten_steps_80": Region(80, 1500, years=tuple(range(2030, 2060, 3)), seed=6),
    "no_discount_100": Region(100, 2000, rate=0, seed=7),
    "high_discount_100": Region(100, 2000, rate=0.2, typical_mtpa=12, seed=8),
}


def make_network(region: Region) -> dict:
    """The content of a network file."""
    rng, count, years = np.random.default_rng(region.seed), region.nodes, np.array(region.years)
    towns = rng.uniform(0, region.width_km, (12, 2))
    km = towns[rng.integers(12, size=count)] + rng.normal(0, region.width_km / 10, (count, 2))
    west = km[:, 0] < np.quantile(km[:, 0], 0.3)
    is_sink = west if region.coast else rng.random(count) < 0.4

    age = (years - years[0] + 2) / (years[-1] - years[0] + 2) - rng.uniform(-0.2, 0.8, (count, 1))
    share = np.clip(2 * age, 0, 1)
    if region.falling:
        share = share[:, ::-1] * rng.uniform(0.5, 1, share.shape) * (rng.random(share.shape) < 0.85)
    capture = share * region.typical_mtpa * rng.lognormal(0, 1, (count, 1)) * ~is_sink[:, None]
    size = rng.lognormal(0, 1.3, count) * is_sink
    volume = size * rng.lognormal(0, 0.4, count)
    spans = np.r_[np.diff(years), 10]
    injectivity = size / size.sum() * region.room * capture.sum(axis=0).max()
    capacity = volume / volume.sum() * region.volume * (capture @ spans).sum()

    pairs = np.unique(np.sort(Delaunay(km).simplices[:, [0, 1, 1, 2, 2, 0]].reshape(-1, 2)), axis=0).tolist()
    pipes = []
    for k, (a, b) in enumerate(pairs):
        length = float(np.linalg.norm(km[a] - km[b]))
        factor = 2 if region.coast and west[a] and west[b] else rng.uniform(1, 1.5)
        ends = {"id": k, "from": a, "to": b}
        pipes.append(ends | {"length_km": length, "effective_km": length * factor, "first_year": region.years[0]})
    nodes = [
        {
            "id": n,
            "kind": "aquifer" if is_sink[n] else "source",
            "longitude": km[n, 0] / KM_PER_DEGREE,
            "latitude": km[n, 1] / KM_PER_DEGREE,
            "capture_mtpa": capture[n].round(3).tolist(),
            "injectivity_mtpa": round(injectivity[n], 3),
            "capacity_mt": round(capacity[n], 1),
        }
        for n in range(count)
    ]
    terms = {"years": region.years, "reference_year": region.years[0], "tail_years": 10, "discount_rate": region.rate}
    return terms | {"fixed_cost_per_km": 0.533, "capacity_cost_per_km": 0.019, "nodes": nodes, "pipes": pipes}
