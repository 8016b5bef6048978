"""The pressure that friction takes, by Darcy-Weisbach with Colebrook's factor. All arguments are broadcast."""

import numpy as np
from numpy.typing import ArrayLike

SECONDS_PER_YEAR = 365 * 24 * 3600
MIN_KG_S = 1e-9


def peak_kg_s(mtpa: ArrayLike, capacity_factor: float) -> np.ndarray:
    return np.asarray(mtpa) * 1e9 / SECONDS_PER_YEAR / capacity_factor


def velocity_m_s(kg_s: ArrayLike, bore_m: ArrayLike, density: ArrayLike) -> np.ndarray:
    return np.asarray(kg_s) / (np.asarray(density) * np.pi / 4 * np.square(bore_m))


def gradient_pa_m(
    kg_s: ArrayLike, bore_m: ArrayLike, density: ArrayLike, viscosity: ArrayLike, roughness_m: float
) -> np.ndarray:
    from fluids.friction import friction_factor

    bore = np.asarray(bore_m, dtype=float)
    reynolds = 4 * np.maximum(kg_s, MIN_KG_S) / (np.pi * bore * viscosity)
    darcy = np.vectorize(friction_factor, otypes=[float])(reynolds, roughness_m / bore)
    return darcy * density * velocity_m_s(kg_s, bore, density) ** 2 / (2 * bore)
