"""Every key of a study file, with its type, default and meaning. docs/study.md is written from these classes."""

from collections.abc import Iterator
from typing import Annotated, Any, Literal, Self, get_args, get_origin

from pydantic import AfterValidator, Field, field_validator, model_validator
from pydantic.fields import FieldInfo

from infraccs.settings.amounts import for_years
from infraccs.settings.chain import Capture, Storage
from infraccs.settings.hydraulics import Hydraulics
from infraccs.settings.limits import Limits
from infraccs.settings.options import FOR_MODEL
from infraccs.settings.routing import Candidates, Terrain
from infraccs.settings.section import Section
from infraccs.settings.sizes import MAX_NODES
from infraccs.settings.tables import TableFile, column
from infraccs.settings.transport import Pipelines, Ships
from infraccs.settings.values import (
    Cells,
    Country,
    Crs,
    Flag,
    Fraction,
    Latitude,
    Longitude,
    MassUnit,
    Name,
    NonNegative,
    OneOrMore,
    Positive,
    Text,
    Whole,
    WithoutRepeats,
    Year,
    Years,
)

WHOLE_REGION = "**"


class Region(Section):
    """Where pipelines may run. Sites outside the region are counted and left out."""

    bounds: tuple[Longitude, Latitude, Longitude, Latitude] | None = Field(
        default=None,
        description="West, south, east and north edges, in degrees. West above east crosses the 180th meridian. "
        "If unset, the region is fitted to the sites.",
    )
    borders: Text | None = Field(default=None, description="File of country polygons. If unset, the packaged map.")
    countries: Annotated[list[Country], Field(min_length=1), OneOrMore, WithoutRepeats] | None = Field(
        default=None, description="Names or codes of the countries whose land pipelines may cross. If unset, all."
    )

    @field_validator("bounds", mode="before")
    @classmethod
    def _four_edges(cls, bounds: Any) -> Any:
        if isinstance(bounds, list | tuple) and len(bounds) != 4:
            raise ValueError(f"must be four numbers, west, south, east and north; it has {len(bounds)}")
        return bounds

    @field_validator("bounds")
    @classmethod
    def _has_an_area(cls, bounds: tuple[float, ...] | None) -> tuple[float, ...] | None:
        if bounds and (bounds[1] >= bounds[3] or bounds[0] == bounds[2] or bounds[0] - bounds[2] == 360):
            raise ValueError("encloses no area: give west, south, east and north, in that order")
        return bounds


class Reading(Section):
    """What a table of sites may leave unsaid."""

    unit: MassUnit | None = Field(
        default=None,
        description="Unit of the emissions or capacities: `kg`, `t`, `kt`, `Mt`, `Gt` or `short tons`, with `/d` for "
        "emissions by day, and `C` for a mass of carbon. If unset, the table's, or else Mt.",
    )
    decimal: Literal[".", ","] | None = Field(
        default=None, description="The decimal mark, which settles the likes of `1,234`. If unset, other cells must."
    )
    crs: Crs | None = Field(
        default=None, description="Coordinate system of the positions, such as `EPSG:3035`. If unset, WGS 84 degrees."
    )
    swap_coordinates: Flag | None = Field(
        default=None,
        description="Whether latitude and longitude are the wrong way round. If unset, they are checked on the map.",
    )
    where: dict[str, Cells] | None = Field(
        default=None, description='Rows to keep, by header and values, such as `{Year = 2022, Gas = "CO2"}`.'
    )
    sum_repeats: Flag = Field(default=False, description="Whether rows of the same site are added up.")
    drop_copies: Flag | Literal["figures"] | None = Field(
        default=None,
        description="Whether a row that repeats another in full counts once. `figures` also drops one that repeats "
        "only the site and its figures. If unset, a copy is an error.",
    )

    @field_validator("drop_copies", mode="before")
    @classmethod
    def _one_of_three(cls, value: Any) -> Any:
        if not (value is None or isinstance(value, bool) or value == "figures"):
            raise ValueError('must be true, false or "figures"')
        return value


class SourceColumns(Section):
    """Headers in the sources file. A column that is not named here is recognised by its usual names.

    `"none"` says that the file has no such column.
    """

    id: Name | None = column("unique ids")
    name: Name | None = column("names")
    country: Name | None = column("country names or codes")
    sector: Name | None = column("sectors")
    group: Name | None = column("groups, which limits can name")
    longitude: Name | None = column("longitudes, in degrees east")
    latitude: Name | None = column("latitudes, in degrees north")
    position: Name | None = column("whole positions: WKT, or latitude and longitude in one cell")
    emissions_mtpa: Name | None = column("CO₂ emissions")
    max_capture_mtpa: Name | None = column("the most that can be captured")
    first_year: Name | None = column("first years of capture")
    last_year: Name | None = column("last years of capture")
    capital_cost: Name | None = column("costs to equip, in millions")
    fixed_cost: Name | None = column("fixed costs, in millions a year")
    cost_per_t: Name | None = column("costs of a tonne captured")


class Sources(Reading):
    """The emitters."""

    file: Text = Field(description="Table of emitters.")
    sectors: Annotated[list[Name], Field(min_length=1), OneOrMore, WithoutRepeats] | None = Field(
        default=None, description="Sectors to keep, as the file spells them. If unset, all."
    )
    columns: SourceColumns = Field(default=SourceColumns(), description="Headers in the file.")


class SinkColumns(Section):
    """Headers in the sinks file. A column that is not named here is recognised by its usual names.

    `"none"` says that the file has no such column.
    """

    id: Name | None = column("unique ids")
    name: Name | None = column("names")
    kind: Name | None = column("kinds: aquifer, hydrocarbon or coal")
    country: Name | None = column("country names or codes")
    group: Name | None = column("groups, which limits can name")
    offshore: Name | None = column("yes or no for a site at sea")
    longitude: Name | None = column("longitudes, in degrees east")
    latitude: Name | None = column("latitudes, in degrees north")
    position: Name | None = column("whole positions: WKT, or latitude and longitude in one cell")
    capacity_mt: Name | None = column("storage capacities")
    injectivity_mtpa: Name | None = column("greatest injection rates")
    first_year: Name | None = column("first years of injection")
    capital_cost: Name | None = column("costs to open, in millions")
    fixed_cost: Name | None = column("fixed costs, in millions a year")
    well_rate_mtpa: Name | None = column("injection rates of one well")
    well_cost: Name | None = column("costs of a well, in millions")
    well_fixed_cost: Name | None = column("fixed costs of a well, in millions a year")
    cost_per_t: Name | None = column("costs of a tonne stored")
    credit_per_t: Name | None = column("credits for a tonne stored")


class Sinks(Reading):
    """The storage sites."""

    file: Text = Field(description="Table of storage sites.")
    injectivity_unit: MassUnit | None = Field(
        default=None, description="Unit of the injection rates, such as `t/d`. If unset, the header's, or else Mt/y."
    )
    columns: SinkColumns = Field(default=SinkColumns(), description="Headers in the file.")


class Clustering(Section):
    """How sites are merged into the nodes of the network."""

    max_rms_km: NonNegative | None = Field(
        default=None,
        description="Greatest weighted RMS distance from the sites to their nodes, in km; 0 keeps every site. "
        "If unset, `max_nodes` decides.",
    )
    max_nodes: Whole = Field(
        default=100, ge=1, le=MAX_NODES, description="Number of nodes to aim for; counts without `max_rms_km`."
    )
    seed: Whole = Field(default=0, ge=0, le=2**32 - 1, description="Seed of the random starts of k-means.")


class Finance(Section):
    """Money, always in millions."""

    currency: Text = Field(default="EUR", description="Label for the costs; nothing is converted.")
    discount_rate: Fraction = Field(default=0.075, description="Discount rate, as a fraction a year; may be 0.")
    reference_year: Year | None = Field(
        default=None, description="Year that costs are discounted to. If unset, the first of `years`."
    )
    annuity_years: Positive = Field(
        default=40, le=1000, description="Life of an investment, over which its annuity repays it, in years."
    )
    recovery_factor: Positive | None = Field(
        default=None,
        le=2,
        description="The annuity, as a fraction of the investment. If unset, it follows from the rate and the life.",
    )
    accounting: Literal["investment", "annuity"] | None = Field(
        default=None,
        description="How [capital counts](chain.md#accounting): `investment` in full when it is spent, `annuity` for "
        "the years planned. If unset, `annuity` once the scenario prices more than laying pipes.",
    )
    per_year: Flag = Field(
        default=False, description="Whether the objective is an even yearly cost, in place of a present value."
    )


class Solver(Section):
    """How the cheapest plan is searched for, and when the search stops."""

    gap: Fraction = Field(default=0.01, description="Stop at a plan proven within this fraction of the cheapest.")
    absolute_gap: NonNegative | None = Field(
        default=None,
        le=1e15,
        description="Also stop at a plan proven within this many millions of the cheapest. Set `gap = 0` to stop on "
        "this alone.",
    )
    transport_gap: Fraction | None = Field(
        default=None,
        description="Also stop when the gap in money is within this fraction of the plan's transport cost.",
    )
    time_limit_s: Positive = Field(
        default=60, le=1e9, description="Stop with the best plan so far after this time, in s."
    )
    method: Literal["fast", "plain"] = Field(
        default="fast",
        description="`fast` adds cuts and a search of our own; `plain` solves the paper's equations alone.",
    )
    name: Annotated[Text, AfterValidator(str.upper)] = Field(
        default="HIGHS", description="The mixed-integer solver, by its name in cvxpy, such as `SCIP`."
    )
    threads: Whole | None = Field(
        default=None, ge=1, le=64, description="Cores for the fast method. If unset, 2, or 1 where there is only one."
    )
    warm_start: Flag = Field(
        default=True, description="Whether the fast method starts from the scenario's previous plan."
    )


class Settings(Section):
    """One scenario of a study, in full."""

    name: Text = Field(
        default="study",
        description="Name that results are stored under. If unset, the file's name, or its folder's for `study.toml`.",
    )
    years: Years = Field(description="Years in which pipes can be built, rising.")
    region: Region = Field(default=Region(), description="Where pipelines may run.")
    terrain: Terrain = Field(default=Terrain(), description="The cost surface.")
    sources: Sources = Field(description="The emitters.")
    sinks: Sinks = Field(description="The storage sites.")
    clustering: Clustering = Field(default=Clustering(), description="How sites are merged into nodes.")
    capture: Capture = Field(description="What is captured.")
    candidates: Candidates = Field(default=Candidates(), description="The routes that pipes may take.")
    storage: Storage = Field(default=Storage(), description="How much the sinks can take.")
    pipelines: Pipelines = Field(default=Pipelines(), description="What pipes cost, and their sizes.")
    hydraulics: Hydraulics = Field(default=Hydraulics(), description="Pressures, walls and pumps.")
    ships: Ships = Field(default=Ships(), description="Ships and their terminals.")
    limits: Annotated[Limits, FOR_MODEL] = Field(default=None, description="Budgets and other limits on the plan.")
    finance: Finance = Field(default=Finance(), description="Currency and discounting.")
    solver: Solver = Field(default=Solver(), description="The search, and when it stops.")

    @model_validator(mode="after")
    def _amounts_cover_the_years(self) -> Self:
        self.region_total_mtpa()
        self.prices_per_t()
        self.targets_mtpa()
        return self

    def region_total_mtpa(self) -> list[float] | None:
        total = self.capture.total_mtpa
        return None if total is None else for_years("capture.total_mtpa", total, self.years)

    def prices_per_t(self) -> list[float] | None:
        price = self.capture.price_per_t
        return None if price is None else for_years("capture.price_per_t", price, self.years)

    def targets_mtpa(self) -> dict[str, list[float]]:
        """The targets that the study itself lists, by country or else under WHOLE_REGION."""
        target: Any = self.capture.target_mtpa
        if target is None or isinstance(target, str | TableFile):
            return {}
        if isinstance(target, dict) and any(isinstance(key, str) for key in target):
            return {code: for_years(f"capture.target_mtpa.{code}", own, self.years) for code, own in target.items()}
        return {WHOLE_REGION: for_years("capture.target_mtpa", target, self.years)}

    def keeps_sinks_apart(self) -> bool:
        """Whether a key tells apart the sinks of one node."""
        return any(limit.is_by_sink for limit in self.limits or ())

    def prices_more_than_pipes(self) -> bool:
        """By its keys. The files of sinks and of existing pipelines may bring costs too."""
        storage = self.storage
        pipelines = self.pipelines
        costs = storage.capital_cost + storage.fixed_cost + storage.cost_per_t + storage.well_cost
        stores = (
            storage.cost_scale * (costs + storage.well_fixed_cost) or storage.credit_per_t or storage.well_rate_mtpa
        )
        tariffs = any(keys.tariff_per_t or keys.tariff_per_t_km for keys in pipelines.existing)
        transport = tariffs or self.ships.in_use or pipelines.operating_share is not None or self.hydraulics.enabled
        return bool(self.capture.is_chosen or stores or transport or self.finance.per_year)

    def own_places(self) -> list[tuple[float, float]]:
        """The places that the region must hold, beside the sites."""
        ports = self.ships.ports if self.ships.in_use else []
        return self.candidates.places() + [(port.longitude, port.latitude) for port in ports]


def subsection(field: FieldInfo) -> type[Section] | None:
    """The field's class if it is a section, and None if it is a plain key."""
    kind = field.annotation
    return kind if isinstance(kind, type) and issubclass(kind, Section) else None


def listed_section(field: FieldInfo) -> type[Section] | None:
    """The class of the field's items if it is a list of tables."""
    for kind in (field.annotation, *get_args(field.annotation)):
        if get_origin(kind) is list:
            [item] = get_args(kind)
            item = get_args(item)[0] if get_origin(item) is Annotated else item
            return item if isinstance(item, type) and issubclass(item, Section) else None
    return None


def walk(section: type[Section] = Settings, prefix: str = "") -> Iterator[tuple[str, FieldInfo]]:
    """Every key and section under its dotted name, in the schema's order."""
    for name, field in section.model_fields.items():
        yield prefix + name, field
        if inner := subsection(field):
            yield from walk(inner, f"{prefix}{name}.")
