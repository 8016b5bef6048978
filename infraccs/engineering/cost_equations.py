"""Published costs of pipes and pump stations, in millions of each equation's own money."""

import numpy as np
from numpy.typing import ArrayLike

from infraccs.settings.hydraulics import Hydraulics

from .pipes import Pipe

# Knoope et al. (2014), in euros of 2010
STEEL_PER_KG = {"X42": 1.17, "X52": 1.2, "X65": 1.37, "X70": 1.49, "X80": 1.51, "X90": 1.53, "X100": 1.54, "X120": 1.79}
STEEL_KG_M3 = 7900
LABOUR_PER_M2 = 825  # of outer diameter times length
RIGHT_OF_WAY_PER_M = 83
MISCELLANEOUS_SHARE = 0.25  # of material and labour
PUMP_PER_KW = 74_300
PUMP_EXPONENT = 0.58
PUMP_UNIT_KW = 2000
TRAIN_EXPONENT = 0.9  # on the number of equal units


def pipe_cost_per_km(pipe: Pipe, hydraulics: Hydraulics) -> np.ndarray:
    """On flat land. A network's routes multiply it by their effective km."""
    material = np.pi * pipe.wall_m * (pipe.outer_m - pipe.wall_m) * STEEL_KG_M3 * STEEL_PER_KG[hydraulics.steel]
    per_m = (material + LABOUR_PER_M2 * pipe.outer_m) * (1 + MISCELLANEOUS_SHARE) + RIGHT_OF_WAY_PER_M
    return per_m / 1000


def station_cost(kw: ArrayLike, hydraulics: Hydraulics) -> np.ndarray:
    """Of a pump station. It is 0 for no power."""
    units = np.maximum(np.ceil(np.asarray(kw) / PUMP_UNIT_KW), 1)
    return units**TRAIN_EXPONENT * PUMP_PER_KW * (kw / units) ** PUMP_EXPONENT / 1e6
