"""The costs of Knoope et al. (2014), section 4, in euros of 2010."""

import numpy as np

from .pipes import Pipe

STEEL_PER_KG = {"X42": 1.17, "X52": 1.2, "X65": 1.37, "X70": 1.49, "X80": 1.51, "X90": 1.53, "X100": 1.54, "X120": 1.79}
STEEL_KG_M3 = 7900
LABOUR_PER_M2 = 825  # of outer diameter times length
LABOUR_AT_SEA = 35e6  # for the lay barge, the landfall and the riser, whatever the length
RIGHT_OF_WAY_PER_M = 83  # on land only
MISCELLANEOUS_SHARE = 0.25  # of material and labour
PUMP_PER_KW = 74_300
PUMP_EXPONENT = 0.58
PUMP_UNIT_KW = 2000
TRAIN_EXPONENT = 0.9  # on the number of equal units


def pipe_cost(pipe: Pipe, km: float, steel: str, at_sea: bool) -> np.ndarray:
    length_m = 1000 * km
    material = np.pi * pipe.wall_m * (pipe.outer_m - pipe.wall_m) * length_m * STEEL_KG_M3 * STEEL_PER_KG[steel]
    labour = LABOUR_PER_M2 * pipe.outer_m * length_m + (LABOUR_AT_SEA if at_sea else 0)
    right_of_way = 0 if at_sea else RIGHT_OF_WAY_PER_M * length_m
    return (material + labour) * (1 + MISCELLANEOUS_SHARE) + right_of_way


def station_cost(kw: np.ndarray) -> np.ndarray:
    units = np.maximum(np.ceil(kw / PUMP_UNIT_KW), 1)
    return units**TRAIN_EXPONENT * PUMP_PER_KW * (kw / units) ** PUMP_EXPONENT
