"""infraccs pipe"""

from typing import TYPE_CHECKING, Annotated, Any

import typer

from infraccs.messages.wording import counted

from .formats import print_json
from .terminal import showing_progress

if TYPE_CHECKING:
    from infraccs.engineering.single_pipe import SizedPipe

_SHORT_FLAGS = {"cost_region": "--region", "diameters_in": "--diameter-in"}


def _option(metavar: str, text: str) -> Any:
    return typer.Option(metavar=metavar, help=text)


def pipe(
    mtpa: Annotated[float, _option("Q", "The mean flow, in Mt/y.")],
    km: Annotated[float, _option("L", "The length.")],
    method: Annotated[str, _option("netl|knoope", "Whose way of sizing, and whose defaults.")] = "netl",
    pumps: Annotated[int | None, _option("N", "Pump stations on the way; by default the cheapest number.")] = None,
    capacity_factor: Annotated[float | None, _option("F", "The mean flow over the peak.")] = None,
    rise_m: Annotated[float, _option("H", "Height of the outlet above the inlet; negative for a fall.")] = 0,
    sea: Annotated[bool, typer.Option("--sea", help="The pipe lies under the sea, with no pumps.")] = False,
    offshore_factor: Annotated[float | None, _option("X", "Factor on the cost of a pipe at sea.")] = None,
    cost_equation: Annotated[str | None, _option("NAME", "knoope, parker, mccoy, rui or brown.")] = None,
    region: Annotated[str | None, _option("NAME", "The equation's region, by name or by NETL's code.")] = None,
    wall_factor_on: Annotated[str | None, _option("COSTS", "materials_and_labour, or all as in NETL's table.")] = None,
    diameter_in: Annotated[list[float] | None, _option("D", "A nominal size on sale; may be repeated.")] = None,
    min_bar: Annotated[float | None, _option("P", "The least pressure, absolute.")] = None,
    max_bar: Annotated[float | None, _option("P", "The greatest pressure, absolute.")] = None,
    temperature_c: Annotated[float | None, _option("T", "Temperature of the CO₂.")] = None,
    roughness_um: Annotated[float | None, _option("E", "Roughness of the wall, in µm.")] = None,
    steel: Annotated[str | None, _option("GRADE", "X42 to X120.")] = None,
    design_factor: Annotated[float | None, _option("F", "Share of the yield stress that may be used.")] = None,
    max_velocity_m_s: Annotated[float | None, _option("V", "The greatest speed.")] = None,
    pump_efficiency: Annotated[float | None, _option("F", "Work done over electricity used.")] = None,
    electricity_per_mwh: Annotated[float | None, _option("X", "Price of the pumps' electricity.")] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print the pipe as JSON.")] = False,
) -> None:
    """Size and price one pipe, with no database."""
    from infraccs.api.single_pipe import sized

    asked = {
        "mtpa": mtpa,
        "km": km,
        "method": method,
        "pumps": pumps,
        "rise_m": rise_m,
        "sea": sea,
        "offshore_factor": offshore_factor,
        "diameters_in": diameter_in or None,
    }
    keys = {
        "capacity_factor": capacity_factor,
        "cost_equation": cost_equation,
        "cost_region": region,
        "wall_factor_on": wall_factor_on,
        "min_bar": min_bar,
        "max_bar": max_bar,
        "temperature_c": temperature_c,
        "roughness_um": roughness_um,
        "steel": steel,
        "design_factor": design_factor,
        "max_velocity_m_s": max_velocity_m_s,
        "pump_efficiency": pump_efficiency,
        "electricity_per_mwh": electricity_per_mwh,
    }
    with showing_progress(spinner=False):
        design = sized(asked, keys, _flag)
    if as_json:
        print_json(vars(design))
    else:
        _print_design(design)


def _flag(name: str) -> str:
    return _SHORT_FLAGS.get(name, "--" + name.replace("_", "-"))


def _print_design(design: "SizedPipe") -> None:
    lines = f"{design.lines} parallel lines of " if design.lines > 1 else ""
    each = " on each line" if design.lines > 1 else ""
    region = "" if design.cost_region == "average" else f", {design.cost_region}"
    rows = {
        "size": f"{lines}{design.diameter_in:g} in; a wall of {design.wall_mm:g} mm for {design.rating_bar:.0f} bar",
        "bore": f"{design.bore_in:.2f} in; the least that would do is {design.least_bore_in:.2f} in",
        "peak flow": f"{design.velocity_m_s:.2f} m/s, losing {design.gradient_pa_m:.1f} Pa/m to friction",
        "pressure": f"{design.inlet_bar:.1f} bar in, {design.outlet_bar:.1f} bar out",
        "pumps": f"{counted(design.pumps, 'station')} of {design.pump_kw:,.0f} kW{each}" if design.pumps else "none",
        "investment": f"{design.investment:,.1f} million {design.currency} of {design.price_year} "
        f"({design.cost_equation}{region})",
        "in all": f"{design.yearly_cost:,.2f} million a year, or {design.cost_per_t:,.2f} a tonne",
    }
    for name, text in rows.items():
        print(f"{name:<12}{text}")
