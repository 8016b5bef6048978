"""Sizes and prices one pipe, with no database."""

import logging
import re
from collections.abc import Callable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, TypeVar

from pydantic import ValidationError

from infraccs.errors import InputError
from infraccs.messages.faults import explain
from infraccs.messages.wording import counted
from infraccs.settings.hydraulics import Hydraulics
from infraccs.settings.section import Section
from infraccs.settings.single_pipe import METHODS, Duty

if TYPE_CHECKING:
    from infraccs.engineering.single_pipe import SizedPipe

log = logging.getLogger(__name__)
S = TypeVar("S", bound=Section)

# The study's keys that one pipe takes. Its pressure and temperature hold on land or at sea, wherever it lies.
KEYS = (
    *("capacity_factor", "cost_equation", "cost_region", "min_bar", "max_bar", "temperature_c", "roughness_um"),
    *("steel", "design_factor", "max_velocity_m_s", "pump_efficiency", "electricity_per_mwh", "wall_factor_on"),
)


def pipe(
    mtpa: float,
    km: float,
    *,
    method: str = "netl",
    pumps: int | None = None,
    rise_m: float = 0,
    sea: bool = False,
    offshore_factor: float | None = None,
    diameters_in: Sequence[float] | None = None,
    **keys: Any,
) -> "SizedPipe":
    """Sizes and prices one pipe. `keys` are a study's keys of `hydraulics`, in place of the method's own values."""
    asked = {"mtpa": mtpa, "km": km, "method": method, "pumps": pumps, "rise_m": rise_m, "sea": sea}
    return sized(asked | {"offshore_factor": offshore_factor, "diameters_in": diameters_in}, keys, spell=str)


def sized(asked: Mapping[str, Any], keys: Mapping[str, Any], spell: Callable[[str], str]) -> "SizedPipe":
    """`spell` gives an argument's name as the caller writes it."""
    from infraccs.engineering.single_pipe import size_pipe

    duty = _validated(Duty, asked, spell)
    _check_duty(duty, spell)
    hydraulics = _hydraulics(duty, keys, spell)
    design = size_pipe(duty, hydraulics)
    if design is None:
        raise InputError(_why_none(duty, hydraulics, spell))
    if design.reducing_stations:
        stations = counted(design.reducing_stations, "pressure-reducing station")
        log.warning("The descent would take the pipe beyond its rating. It needs %s, left unpriced.", stations)
    usual_m_s = Hydraulics().max_velocity_m_s
    if design.velocity_m_s > usual_m_s and keys.get("max_velocity_m_s") is None:
        log.warning(
            "The CO₂ runs at %.1f m/s, above the usual limit of %g. NETL's method sets none; %s does.",
            *(design.velocity_m_s, usual_m_s, spell("max_velocity_m_s")),
        )
    return design


def _check_duty(duty: Duty, spell: Callable[[str], str]) -> None:
    if duty.sea and duty.pumps:
        raise InputError(f"There are no pumps at sea. Leave out {spell('pumps')}, or {spell('sea')}.")
    if duty.offshore_factor and not duty.sea:
        raise InputError(f"{spell('offshore_factor')} applies only at sea. Add {spell('sea')}, or leave it out.")
    if abs(duty.rise_m) > 1000 * duty.km:
        raise InputError(f"{spell('rise_m')} is in metres, and cannot exceed the pipe's length of {duty.km:g} km.")


def _hydraulics(duty: Duty, keys: Mapping[str, Any], spell: Callable[[str], str]) -> Hydraulics:
    from infraccs.engineering.fluid import check_dense

    if unknown := [key for key in keys if key not in KEYS]:
        raise InputError(f"{unknown[0]} is not a key of one pipe. Its keys are {', '.join(KEYS)}.")
    published = Hydraulics(**METHODS[duty.method].keys)
    values = dict(published)
    if duty.sea:
        values |= {"max_bar": published.max_sea_bar, "temperature_c": published.sea_temperature_c}
    values |= {key: value for key, value in keys.items() if value is not None}
    if values["max_velocity_m_s"] == values["min_velocity_m_s"]:
        values["min_velocity_m_s"] = 0
    values |= {"max_sea_bar": values["max_bar"], "sea_temperature_c": values["temperature_c"]}
    hydraulics = _validated(Hydraulics, values, spell)
    try:
        check_dense(hydraulics)
    except InputError as error:
        raise InputError(_respelled(str(error), spell)) from None
    return hydraulics


def _validated(model: type[S], values: Mapping[str, Any], spell: Callable[[str], str]) -> S:
    try:
        return model.model_validate(values)
    except ValidationError as error:
        fault = error.errors()[0]
        where = f"{spell(str(fault['loc'][0]))}: " if fault["loc"] else ""
        raise InputError(where + _respelled(explain(fault), spell)) from None


def _respelled(message: str, spell: Callable[[str], str]) -> str:
    return re.sub(r"(?:hydraulics\.)?\b(min_bar|max_bar|temperature_c)\b", lambda found: spell(found[1]), message)


def _why_none(duty: Duty, hydraulics: Hydraulics, spell: Callable[[str], str]) -> str:
    from infraccs.engineering.single_pipe import MAX_LINES

    remedies = [f"raise {spell('max_bar')}"]
    if duty.pumps is not None and not duty.sea:
        remedies.append(f"allow more {spell('pumps')}")
    if duty.diameters_in:
        remedies.append(f"give another {spell('diameters_in')}")
    slope = f" with a {'rise' if duty.rise_m > 0 else 'fall'} of {abs(duty.rise_m):g} m" if duty.rise_m else ""
    return (
        f"No pipe, nor up to {MAX_LINES} side by side, carries {duty.mtpa:g} Mt/y over {duty.km:g} km{slope} between "
        f"{hydraulics.min_bar:.4g} and {hydraulics.max_bar:.4g} bar, at up to {hydraulics.max_velocity_m_s:g} m/s. "
        f"Check the flow, or {', or '.join(remedies)}."
    )
