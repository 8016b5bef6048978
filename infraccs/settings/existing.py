"""The study's keys for existing and planned pipelines."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from .section import Section
from .tables import column
from .values import Cells, Crs, Flag, Latitude, Longitude, MassUnit, Money, Name, NonNegative, Positive, Text, Year

_OF_FILES = ("only", "unit", "decimal", "crs", "swap_coordinates", "columns")


class PipelineColumns(Section):
    id: Name | None = column("ids")
    name: Name | None = column("names")
    capacity_mtpa: Name | None = column("capacities")
    direction: Name | None = column("directions")
    first_year: Name | None = column("first years")
    conversion_cost: Name | None = column("costs to convert, in millions")
    tariff_per_t: Name | None = column("tariffs")
    order: Name | None = column("numbers by which a pipeline's points are sorted")
    longitude: Name | None = column("longitudes, in degrees east")
    latitude: Name | None = column("latitudes, in degrees north")
    position: Name | None = column("whole positions: WKT, or latitude and longitude in one cell")


class ExistingPipelines(Section):
    """[Pipelines that are there](existing.md), or will be, and may be reused. A key holds for each one of a file."""

    file: Text | None = Field(default=None, description="GIS file of lines, or a table of points.")
    points: Annotated[list[tuple[Longitude, Latitude]], Field(min_length=2)] | None = Field(
        default=None, description="In place of a file: its course, as `[[longitude, latitude], …]`."
    )
    name: Name | None = Field(default=None, description="For messages and results, where the file gives none.")
    only: Cells | None = Field(default=None, description="Names or ids of the file's pipelines to use. If unset, all.")
    capacity_mtpa: Positive | None = Field(
        default=None, le=1000, description="The most that it carries, in Mt/y. Needed unless the file has it."
    )
    direction: Literal["both", "forward", "backward"] | None = Field(
        default=None, description="`forward` is from its first point to its last. If unset, the file's, or `both`."
    )
    first_year: Year | None = Field(default=None, description="It cannot be used earlier.")
    conversion_cost: Money | None = Field(default=None, description="To convert or buy the whole of it, in millions.")
    conversion_cost_per_km: Money = Field(default=0, description="On top, in millions for each km.")
    tariff_per_t: Money | None = Field(default=None, description="To send a tonne through the whole of it.")
    tariff_per_t_km: Money = Field(default=0, description="On top, for each tonne and km.")
    tie_in_km: NonNegative | None = Field(
        default=None,
        le=1000,
        description="A node this near, in km, may tie in along the way. If unset, pipes join it only at its ends.",
    )
    unit: MassUnit | None = Field(
        default=None,
        description="Unit of the file's capacities, such as `kt` or `t/h`. If unset, the header's, or else Mt/y.",
    )
    decimal: Literal[".", ","] | None = Field(
        default=None, description="The decimal mark, which settles the likes of `1,234`. If unset, other cells must."
    )
    crs: Crs | None = Field(
        default=None,
        description="Coordinate system of a table's points, such as `EPSG:3035`. If unset, WGS 84 degrees.",
    )
    swap_coordinates: Flag | None = Field(
        default=None, description="Whether a table has latitude and longitude the wrong way round."
    )
    columns: PipelineColumns = Field(default=PipelineColumns(), description="Headers in the file.")

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if (self.file is None) == (self.points is None):
            raise ValueError("give one of file and points")
        if self.points:
            if idle := [key for key in _OF_FILES if getattr(self, key) not in (None, PipelineColumns())]:
                raise ValueError(f"{idle[0]} goes only with a file: remove it")
            if len(set(self.points)) == 1:
                raise ValueError("its points are all the same: give at least two places")
            if self.capacity_mtpa is None:
                raise ValueError("capacity_mtpa is required with points: add it")
        return self
