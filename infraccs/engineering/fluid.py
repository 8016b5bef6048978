"""Density and viscosity of pure CO₂, from CoolProp."""

import math
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from infraccs.errors import InputError
from infraccs.settings.hydraulics import Hydraulics

PA_PER_BAR = 1e5
KELVIN_AT_0_C = 273.15
GRAVITY_M_S2 = 9.80665

DENSE_KG_M3 = 700  # near the critical point, the density falls steeply below this
ABOVE_BOILING = 1.1  # times the vapour pressure
MAX_TABLED_BAR = 1100
TABLED_PRESSURES = 300


class Fluid(NamedTuple):
    """Dense CO₂ at one temperature, tabled from the least pressure at which it is safely so. Below, it is held."""

    bar: np.ndarray
    densities: np.ndarray
    viscosities: np.ndarray

    def density(self, bar: ArrayLike) -> np.ndarray:
        """In kg/m³."""
        return np.interp(np.asarray(bar, dtype=float), self.bar, self.densities)

    def viscosity(self, bar: ArrayLike) -> np.ndarray:
        """In Pa·s."""
        return np.interp(np.asarray(bar, dtype=float), self.bar, self.viscosities)


@cache
def fluid_at(temperature_c: float) -> Fluid:
    from CoolProp.CoolProp import PropsSI

    kelvin = temperature_c + KELVIN_AT_0_C
    min_pa = PropsSI("P", "T", kelvin, "D", DENSE_KG_M3, "CO2")
    if kelvin < PropsSI("Tcrit", "CO2"):
        min_pa = max(min_pa, ABOVE_BOILING * PropsSI("P", "T", kelvin, "Q", 0, "CO2"))
    pa = np.geomspace(min_pa, MAX_TABLED_BAR * PA_PER_BAR, TABLED_PRESSURES)
    return Fluid(pa / PA_PER_BAR, *(PropsSI(name, "T", kelvin, "P", pa, "CO2") for name in "DV"))


def check_dense(hydraulics: Hydraulics) -> None:
    for key in ("temperature_c", "sea_temperature_c"):
        celsius = getattr(hydraulics, key)
        if hydraulics.min_bar < (needed := fluid_at(celsius).bar[0]):
            raise InputError(
                f"At {celsius:g} °C, CO₂ is not safely dense at {hydraulics.min_bar:g} bar. "
                f"Raise hydraulics.min_bar to {math.ceil(needed)} or more, or lower hydraulics.{key}."
            )
