"""The study keys that bear on a fit."""

from collections.abc import Mapping
from typing import Any

from pydantic import ValidationError

from infraccs.errors import InputError
from infraccs.messages.faults import explain, shown
from infraccs.settings.routing import Terrain
from infraccs.settings.section import Section
from infraccs.settings.transport import Pipelines

KEYS = (
    "pipelines.friction_factor",
    "pipelines.density_kg_m3",
    "pipelines.pressure_drop_bar_km",
    "terrain.mountain_factor",
    "terrain.offshore_factor",
)


class Assumptions(Section):
    pipelines: Pipelines = Pipelines()
    terrain: Terrain = Terrain()


def assume(overrides: Mapping[str, Any]) -> Assumptions:
    """A study's defaults, but for these dotted keys."""
    sections: dict[str, dict[str, Any]] = {}
    for key, value in overrides.items():
        if key not in KEYS:
            raise InputError(f"--set: {shown(key)} has no bearing on the fit. Set one of {', '.join(KEYS)}.")
        section, name = key.split(".")
        sections.setdefault(section, {})[name] = value
    try:
        return Assumptions.model_validate(sections)
    except ValidationError as invalid:
        faults = (f"--set {'.'.join(map(str, error['loc']))}: {explain(error)}" for error in invalid.errors())
        raise InputError("\n".join(faults)) from None
