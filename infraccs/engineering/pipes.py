"""A pipe of a commercial size, and the wall that its pressure takes."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from infraccs.settings.hydraulics import Hydraulics

from .fluid import PA_PER_BAR

M_PER_INCH = 0.0254
# Up to 12 in, a nominal size is about the bore. Above, it is the outer diameter (ASME B36.10).
OUTER_IN = {2: 2.375, 3: 3.5, 4: 4.5, 5: 5.563, 6: 6.625, 8: 8.625, 10: 10.75, 12: 12.75}

# Knoope et al. (2014)
YIELD_MPA = {"X42": 275, "X52": 355, "X65": 460, "X70": 500, "X80": 550, "X90": 620, "X100": 690, "X120": 890}
PRESSURE_MARGIN = 1.1
CORROSION_M = 0.001
MIN_WALL_SHARE = 0.01  # of the outer diameter
MIN_WALL_SHARE_AT_SEA = 0.025
WALL_STEP_M = 0.0005


class Pipe(NamedTuple):
    """One pipe, or arrays of them."""

    nominal_in: np.ndarray
    outer_m: np.ndarray
    wall_m: np.ndarray

    @property
    def bore_m(self) -> np.ndarray:
        return self.outer_m - 2 * self.wall_m


def pipe_of(nominal_in: ArrayLike, rating_bar: ArrayLike, at_sea: ArrayLike, hydraulics: Hydraulics) -> Pipe:
    """With the wall for this pressure, by Barlow's formula, rounded up. All arguments are broadcast."""
    nominal = np.asarray(nominal_in, dtype=float)
    outer_m = M_PER_INCH * np.vectorize(lambda inches: OUTER_IN.get(inches, inches), otypes=[float])(nominal)
    stress_pa = 1e6 * YIELD_MPA[hydraulics.steel] * hydraulics.design_factor
    for_pressure = outer_m * PRESSURE_MARGIN * np.asarray(rating_bar) * PA_PER_BAR / (2 * stress_pa) + CORROSION_M
    wall_m = np.maximum(for_pressure, outer_m * np.where(at_sea, MIN_WALL_SHARE_AT_SEA, MIN_WALL_SHARE))
    steps = np.ceil(np.round(wall_m / WALL_STEP_M, 9))  # a float's error must not add a step
    return Pipe(*np.broadcast_arrays(nominal, outer_m, steps * WALL_STEP_M))
