"""Tables that a study names either as plain text, or with the keys that settle how they are read."""

from typing import Annotated, Any, Literal

from pydantic import Discriminator, Field, Tag

from infraccs.settings.section import Section
from infraccs.settings.values import Crs, Flag, MassUnit, Name, Text

WITH_KEYS = "<keys>"
"""Stands before such a key in the location of a validation error."""


def is_none(value: object) -> bool:
    """TOML has no null, so a study writes this word. In place of a header, it says that no column is to be read."""
    return isinstance(value, str) and value.lower() == "none"


def column(holding: str) -> Any:
    return Field(default=None, description=f"Header of the column of {holding}.")


class TableFile(Section):
    file: Text = Field(description="The table.")
    unit: MassUnit | None = Field(
        default=None, description="Unit of the rates, such as `kt` or `t/d`. If unset, the header's, or else Mt/y."
    )
    decimal: Literal[".", ","] | None = Field(
        default=None, description="The decimal mark, which settles the likes of `1,234`. If unset, other cells must."
    )

    def __str__(self) -> str:
        return self.file


class YearlyColumns(Section):
    country: Name | None = column("country names or codes, in a table by country")
    id: Name | None = column("ids, in a table by site")
    year: Name | None = column("years, where they go down")
    value: Name | None = column("rates, where there is only one")


class YearlyFile(TableFile):
    columns: YearlyColumns = Field(default=YearlyColumns(), description="Headers in the file.")


class ProjectColumns(Section):
    name: Name | None = column("unique names")
    country: Name | None = column("country names or codes")
    year: Name | None = column("first years")
    capture_mtpa: Name | None = column("capture rates")
    longitude: Name | None = column("longitudes, in degrees east")
    latitude: Name | None = column("latitudes, in degrees north")
    position: Name | None = column("whole positions: WKT, or latitude and longitude in one cell")


class ProjectFile(TableFile):
    crs: Crs | None = Field(
        default=None, description="Coordinate system of the positions, such as `EPSG:3035`. If unset, WGS 84 degrees."
    )
    swap_coordinates: Flag | None = Field(
        default=None,
        description="Whether latitude and longitude are the wrong way round. If unset, they are checked on the map.",
    )
    columns: ProjectColumns = Field(default=ProjectColumns(), description="Headers in the file.")


def _shape(value: Any) -> str:
    return WITH_KEYS if isinstance(value, dict | TableFile) else "<text>"


YearlyTable = Annotated[Annotated[Text, Tag("<text>")] | Annotated[YearlyFile, Tag(WITH_KEYS)], Discriminator(_shape)]
ProjectTable = Annotated[Annotated[Text, Tag("<text>")] | Annotated[ProjectFile, Tag(WITH_KEYS)], Discriminator(_shape)]

TABLE_KEYS: dict[str, type[TableFile]] = {
    "capture.by_country": YearlyFile,
    "capture.by_site": YearlyFile,
    "capture.baseline": YearlyFile,
    "capture.target_mtpa": YearlyFile,
    "storage.injectivity": YearlyFile,
    "capture.projects": ProjectFile,
}
