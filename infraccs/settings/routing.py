"""The study's keys for the terrain and the candidates."""

from pathlib import PurePath
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from .section import Section
from .values import Country, Flag, Latitude, Longitude, Name, NonNegative, Number, Positive, Text, Year

Factor = Annotated[Positive, Field(le=1e6)]
MAX_LAYERS = 24


class CostLayer(Section):
    """Ground that costs more, costs less or is barred. [Routing](method/routing.md#layers) has examples."""

    file: Text | None = Field(
        default=None, description="GIS file of polygons, lines or points, or a raster of classes."
    )
    steeper_than_deg: Number | None = Field(
        default=None, ge=0, lt=90, description="In place of a file: land with more than this slope, in degrees."
    )
    deeper_than_m: NonNegative | None = Field(
        default=None, description="In place of a file: sea with more than this depth, in m."
    )
    factor: Factor | None = Field(default=None, description="Multiplies the cost there; below 1 for a corridor.")
    barred: Flag = Field(default=False, description="In place of a factor: no pipe may run there.")
    classes: dict[int, Factor | Literal["barred"]] | None = Field(
        default=None,
        min_length=1,
        description='For a raster: the factor of each class, as in `{1 = 3, 5 = "barred"}`. Others have no effect.',
    )
    buffer_km: NonNegative = Field(
        default=0,
        le=1000,
        description="How far around the shapes it reaches, in km. Lines and points need one for a factor.",
    )
    layer: Text | None = Field(default=None, description="Which layer of the file, if it has several.")
    name: Text | None = Field(default=None, description="For messages and results. If unset, the file's name.")

    @model_validator(mode="after")
    def _one_of_each(self) -> Self:
        if sum(x is not None for x in (self.file, self.steeper_than_deg, self.deeper_than_m)) != 1:
            raise ValueError("give one of file, steeper_than_deg and deeper_than_m")
        if (self.factor is not None) + self.barred + (self.classes is not None) != 1:
            raise ValueError("give one of factor, barred = true and, for a raster, classes")
        if not self.file and (self.classes or self.buffer_km or self.layer):
            raise ValueError("classes, buffer_km and layer go only with a file: remove them")
        return self

    @property
    def title(self) -> str:
        if self.file:
            return self.name or " ".join(filter(None, [PurePath(self.file).name, self.layer]))
        if self.steeper_than_deg is not None:
            return self.name or f"steeper than {self.steeper_than_deg:g}°"
        return self.name or f"deeper than {self.deeper_than_m:g} m"


class Terrain(Section):
    """The cost surface that routes are found on. Flat land has a cost factor of 1."""

    elevation: Text | None = Field(default=None, description="Raster of heights, in m. If unset, the packaged map.")
    cell_km: Positive = Field(default=10, ge=0.01, le=1000, description="Side of a grid cell, in km.")
    mountain_factor: Positive = Field(default=1.5, le=1000, description="Cost in mountains, as a multiple of flat.")
    offshore_factor: Positive = Field(default=2, le=1000, description="Cost at sea, as a multiple of flat land.")
    mountain_elevation_m: NonNegative = Field(default=1200, description="Land above this height, in m, is mountain.")
    mountain_relief_m: Positive = Field(
        default=500, description="Land is mountain too where its heights within about 30 km span this range, in m."
    )
    factors: Text | None = Field(
        default=None, description="Raster of cost factors, in place of the rules above. Where it has no data is barred."
    )
    layers: list[CostLayer] = Field(default=[], max_length=MAX_LAYERS, description="Each a `[[terrain.layers]]`.")
    neighbours: Literal[8, 16, 32] = Field(default=32, description="Cells that each cell links to: 8, 16 or 32.")
    straighten: Flag = Field(default=True, description="Whether paths are straightened where that is cheaper.")
    corridors: Flag | None = Field(
        default=None, description="Whether to route coarsely first, then in corridors. If unset, for large grids only."
    )


class Hub(Section):
    """A place of your own where pipes may meet. It is joined to its neighbours like any node."""

    name: Text = Field(description="Its name, unique in the study.")
    longitude: Longitude = Field(description="Degrees east.")
    latitude: Latitude = Field(description="Degrees north.")
    country: Country | None = Field(default=None, description="If unset, the map's, or at sea the nearest node's.")


class Landfall(Hub):
    """A hub that is moved to the nearest point of the map's coast."""


class OwnRoute(Section):
    """A candidate to add, force or forbid. An end is a site's id or name, a project, a hub, a landfall or a node id."""

    from_: Name = Field(alias="from", description="One end.")
    to: Name = Field(description="The other end.")
    via: list[tuple[Longitude, Latitude]] = Field(
        default=[], description="Points to pass, as `[[longitude, latitude], …]`. It is then a candidate of its own."
    )
    first_year: Year | None = Field(default=None, description="It cannot be built earlier.")
    forbid: Flag = Field(default=False, description="No candidate joins these two directly.")
    force: Flag = Field(default=False, description="A pipe must be laid on it.")
    year: Year | None = Field(default=None, description="With `force`: by this year. If unset, as soon as allowed.")
    capacity_mtpa: Positive | None = Field(
        default=None, description="With `force`: at least this large, in Mt/y. If unset, 0.01."
    )

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.forbid and (self.force or self.via or self.first_year):
            raise ValueError("a forbidden route takes only from and to")
        if not self.force and (self.year or self.capacity_mtpa):
            raise ValueError("year and capacity_mtpa go only with force = true")
        return self


class Candidates(Section):
    """The routes that pipes may take."""

    file: Text | None = Field(
        default=None, description="Your own [candidate routes](existing.md#your-own-candidates), in place of routing."
    )
    junctions: Flag = Field(
        default=True, description="Whether to add nodes where routes cross, run together or branch."
    )
    refine: Flag | None = Field(
        default=None,
        description="Whether to solve on with the direct routes and branching points that a first plan suggests; see "
        "[refining](method/candidates.md#refining). If unset, no.",
    )
    hubs: list[Hub] = Field(default=[], description="Each a `[[candidates.hubs]]`.")
    landfalls: list[Landfall] = Field(default=[], description="Each a `[[candidates.landfalls]]`.")
    routes: list[OwnRoute] = Field(default=[], description="Each a `[[candidates.routes]]`.")

    @model_validator(mode="after")
    def _names_differ(self) -> Self:
        names = [hub.name for hub in (*self.hubs, *self.landfalls)]
        if repeated := [name for name in names if names.count(name) > 1]:
            raise ValueError(f"two hubs or landfalls are named {repeated[0]!r}: rename one")
        return self

    @model_validator(mode="after")
    def _file_stands_alone(self) -> Self:
        if self.file and (self.hubs or self.landfalls or self.routes):
            raise ValueError("with a file, nothing is routed: remove hubs, landfalls and routes, and draw them in it")
        if self.file and self.refine:
            raise ValueError("with a file, nothing is routed: remove refine, or the file")
        return self

    def route_ends(self) -> list[str]:
        return sorted({name for route in self.routes for name in (route.from_, route.to)})

    def places(self) -> list[tuple[float, float]]:
        """The hubs, the landfalls, and then the points that routes pass."""
        hubs = [(hub.longitude, hub.latitude) for hub in (*self.hubs, *self.landfalls)]
        return hubs + [point for route in self.routes for point in route.via]
