"""A pipe's diameter from its capacity, by Darcy-Weisbach."""

import math

from infraccs.settings.schema import Pipelines

KG_S_PER_MTPA = 1e9 / (365.25 * 24 * 3600)
PA_M_PER_BAR_KM = 100


def diameter_m(capacity_mtpa: float, pipes: Pipelines) -> float:
    """Solves Q = (π/4) · √(2ρ · (Δp/L) / f) · d^2.5 for d."""
    drop = pipes.pressure_drop_bar_km * PA_M_PER_BAR_KM
    kg_s_at_one_metre = math.pi / 4 * math.sqrt(2 * pipes.density_kg_m3 * drop / pipes.friction_factor)
    return (capacity_mtpa * KG_S_PER_MTPA / kg_s_at_one_metre) ** 0.4
