"""The costs of NETL's CO2 Transport Cost Model (2024), section 3.2, in dollars of 2011 with contingency.

Each row of four holds materials, labour, right of way and miscellaneous costs.
"""

import numpy as np

from infraccs.settings.cost_regions import AVERAGE, REGIONS
from infraccs.settings.hydraulics import Hydraulics

KM_PER_MILE = 1.609344
FEET_PER_MILE = 5280
CONTINGENCY = 0.15

# Exhibit 3-7: Handy-Whitman for materials and labour, the GDP's price index, and the producer price index
INDICES = {
    2000: (261, 261, 88.7, 122.3),
    2004: (400, 400, 96.8, 139.6),
    2008: (604, 604, 108.5, 196.3),
    2011: (525, 525, 113.8, 190.9),
}
FROM_2018 = 519 / 629  # the manual does not print it; it reproduces Exhibit 4-3

# Equation 3-15: for a wall thicker than a gas pipe's
WALL_FACTOR_UP_TO_IN = (12, 16, 20)
WALL_FACTORS = (1, 1.12, 1.18, 1.25)

# Exhibit 3-1
PARKER_FIXED = (35_000, 185_000, 40_000, 95_000)
PARKER_PER_IN2_MILE = (330.5, 343, 0, 0)
PARKER_PER_IN_MILE = (687, 2074, 577, 8417)
PARKER_PER_MILE = (26_960, 170_013, 29_788, 7324)

# Exhibit 3-3
MCCOY_LOG10 = (3.112, 4.487, 3.950, 4.390)
MCCOY_KM_EXPONENTS = (0.901, 0.820, 1.049, 0.783)
MCCOY_INCH_EXPONENTS = (1.590, 0.940, 0.403, 0.791)
MCCOY_REGIONS = {
    "northeast": (0, 0.075, 0, 0.145),
    "southeast": (0.074, 0, 0, 0.132),
    "midwest": (0, 0, 0, 0),
    "central": (0, -0.187, -0.382, -0.369),
    "southwest": (0, -0.216, 0, 0),
    "west": (0, 0, 0, -0.377),
}

# Exhibit 3-4
RUI_LOG = (4.814, 5.697, 1.259, 5.580)
RUI_FEET_EXPONENTS = (0.873, 0.808, 1.027, 0.765)
RUI_AREA_EXPONENTS = (0.734, 0.459, 0.191, 0.458)
RUI_REGIONS = {
    "northeast": (0, 0.784, 0.645, 0.704),
    "southeast": (0.176, 0.772, 0.798, 0.967),
    "midwest": (-0.098, 0.541, 1.064, 0.547),
    "central": (0, 0, 0, 0),
    "southwest": (0, 0.498, 0.981, 0.699),
    "west": (0, 0.653, 0.778, 0),
    "canada": (-0.196, 0, -0.830, 0),
}

# Exhibit 3-6: the factors, the exponents of the diameter, and those of the length
BROWN_REGIONS = {
    "new_england": (
        (10_409, 249_131, 83_124, 65_990),
        (0.296847, -0.33162, -0.66357, -0.29673),
        (-0.07257, -0.17892, -0.07544, -0.06856),
    ),
    "mid_atlantic": (
        (9113, 43_692, 1942, 14_616),
        (0.279875, 0.05683, 0.17394, 0.16354),
        (-0.0084, -0.10108, -0.01555, -0.16186),
    ),
    "great_lakes": (
        (8971, 58_154, 14_259, 41_238),
        (0.255012, -0.14821, -0.65318, -0.34751),
        (-0.03138, -0.10596, 0.06865, -0.11104),
    ),
    "great_plains": (
        (5813, 10_406, 2751, 4944),
        (0.31599, 0.20953, -0.28294, 0.17351),
        (-0.00376, -0.08419, 0.00731, -0.07621),
    ),
    "southeast": (
        (6207, 32_094, 9531, 11_270),
        (0.38224, 0.0611, -0.37284, 0.19077),
        (-0.05211, -0.14828, 0.02616, -0.13669),
    ),
    "southwest": (
        (5605, 95_295, 72_634, 19_211),
        (0.41642, -0.53848, -1.07566, -0.14178),
        (-0.06441, 0.0307, 0.05284, -0.04697),
    ),
}
BROWN_FITTED_WITH = {"rocky_mountains": "great_plains", "pacific_northwest": "southeast", "california": "southwest"}

# Each with its own index, to 2011
SURGE_TANK = 701_600 * 1.774
CONTROL_SYSTEM = 94_000 * 1.191
PUMP_PER_KW = 1110 * 1.194
PUMP_FIXED = 70_000 * 1.194

EQUIPMENT_COST = (SURGE_TANK + CONTROL_SYSTEM) * (1 + CONTINGENCY)


def pipe_cost(nominal_in: np.ndarray, km: float, hydraulics: Hydraulics) -> np.ndarray:
    equation = hydraulics.cost_equation
    region = hydraulics.cost_region
    inches = np.asarray(nominal_in, dtype=float)[..., np.newaxis]
    if equation == "parker":
        items = _parker(inches, km)
    else:
        in_region = {"mccoy": _mccoy, "rui": _rui, "brown": _brown}[equation]
        regions = [name for name in REGIONS[equation].values() if name != "canada"] if region == AVERAGE else [region]
        items = np.mean([in_region(inches, km, name) for name in regions], axis=0)
    wall_factor = np.take(WALL_FACTORS, np.searchsorted(WALL_FACTOR_UP_TO_IN, nominal_in))
    # The manual's text and its two real lines put the factor on two items, but its Exhibit 4-3 on all four.
    thickened = items if hydraulics.wall_factor_on == "all" else items[..., :2]
    return (items.sum(axis=-1) + (wall_factor - 1) * thickened.sum(axis=-1)) * (1 + CONTINGENCY)


def station_cost(kw: np.ndarray) -> np.ndarray:
    return np.where(kw > 0, PUMP_PER_KW * kw + PUMP_FIXED, 0) * (1 + CONTINGENCY)


def _parker(inches: np.ndarray, km: float) -> np.ndarray:
    per_mile = inches**2 * PARKER_PER_IN2_MILE + inches * PARKER_PER_IN_MILE + PARKER_PER_MILE
    return (per_mile * km / KM_PER_MILE + PARKER_FIXED) * _to_2011(2000)


def _mccoy(inches: np.ndarray, km: float, region: str) -> np.ndarray:
    factors = 10 ** np.add(MCCOY_LOG10, MCCOY_REGIONS[region])
    return factors * np.power(km, MCCOY_KM_EXPONENTS) * inches**MCCOY_INCH_EXPONENTS * _to_2011(2004)


def _rui(inches: np.ndarray, km: float, region: str) -> np.ndarray:
    factors = np.exp(np.add(RUI_LOG, RUI_REGIONS[region]))
    feet = km / KM_PER_MILE * FEET_PER_MILE
    square_feet = np.pi / 4 * (inches / 12) ** 2
    return factors * np.power(feet, RUI_FEET_EXPONENTS) * square_feet**RUI_AREA_EXPONENTS * _to_2011(2008)


def _brown(inches: np.ndarray, km: float, region: str) -> np.ndarray:
    """The manual's equation 3-14 names feet and a total, but its results need miles and a cost per inch and mile."""
    factors, inch_exponents, mile_exponents = BROWN_REGIONS[BROWN_FITTED_WITH.get(region, region)]
    miles = km / KM_PER_MILE
    per_inch_mile = inches**inch_exponents * np.power(miles, mile_exponents) * factors
    return per_inch_mile * inches * miles * FROM_2018


def _to_2011(year: int) -> np.ndarray:
    return np.divide(INDICES[2011], INDICES[year])
