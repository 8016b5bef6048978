"""The study's keys for the two ends of the chain: capture and storage."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from .amounts import ByYear, Target
from .section import Section
from .tables import ProjectTable, YearlyTable
from .values import Flag, Money, NonNegative, OneOrMore, Positive, WithoutRepeats

GIVEN_WAYS = ("by_country", "by_site", "total_mtpa")
CHOSEN_WAYS = ("target_mtpa", "price_per_t")

Exclusion = Literal[
    "aquifer",
    "hydrocarbon",
    "onshore",
    "offshore",
    "onshore_aquifer",
    "offshore_aquifer",
    "onshore_hydrocarbon",
    "offshore_hydrocarbon",
]


class Capture(Section):
    """What is captured. It is given by one of `by_country`, `by_site` and `total_mtpa`, or it is
    [chosen](chain.md#chosen-capture) for `target_mtpa`, `price_per_t` or both. `projects` go with any, or alone.
    """

    by_country: YearlyTable | None = Field(default=None, description="Table of capture by country and year, in Mt/y.")
    by_site: YearlyTable | None = Field(default=None, description="Table of capture by source id and year, in Mt/y.")
    total_mtpa: ByYear | None = Field(
        default=None,
        description="Capture in the whole region, in Mt/y: one number, a list as long as `years`, "
        "or a table such as `{2030 = 5, 2040 = 20}`.",
    )
    baseline: YearlyTable | None = Field(
        default=None, description="Table by country and year, in Mt/y, on top of which `total_mtpa` is shared."
    )
    projects: ProjectTable | None = Field(
        default=None, description="Table of named projects: place, first year and Mt/y."
    )
    min_node_mtpa: NonNegative = Field(
        default=0, description="A node whose share would be less than this, in Mt/y, leaves it to the others."
    )
    whole_plants: Flag | None = Field(
        default=None,
        description="Whether `by_country` or `total_mtpa` goes to [whole plants](method/nodes.md#whole-plants), the "
        "largest first. If unset, all sources share it.",
    )
    target_mtpa: Target | None = Field(
        default=None,
        description="The least to capture, in Mt/y. For the region, it is written like `total_mtpa`; by country, as "
        "`{DE = 20, NL = [5, 10]}` or as the name of a table by country and year.",
    )
    price_per_t: ByYear | None = Field(
        default=None, description="What a tonne of chosen capture earns, written like `total_mtpa`."
    )
    max_share: NonNegative = Field(
        default=1,
        le=10,
        description="Chosen capture and whole plants: the most that a source captures, as a share of its emissions.",
    )
    capital_cost: Money = Field(default=0, description="Chosen capture: to equip a source, in millions.")
    capital_cost_per_mtpa: Money = Field(
        default=0, description="On top of `capital_cost`, in millions for each Mt/y that the source can capture."
    )
    fixed_cost: Money = Field(default=0, description="Chosen capture: of an equipped source, in millions a year.")
    cost_per_t: Money = Field(default=0, description="Chosen capture: of each tonne.")
    cost_scale: NonNegative = Field(default=1, le=1e6, description="Factor on every cost of capture.")
    scale: NonNegative = Field(default=1, le=1e6, description="Factor on given capture, and on targets.")
    shortfall_cost_per_t: Positive | None = Field(
        default=None,
        le=1e6,
        description="If set, CO₂ may stay unstored, and a target be missed, at this cost per tonne.",
    )

    @model_validator(mode="after")
    def _one_way(self) -> Self:
        given, chosen = ([way for way in ways if getattr(self, way) is not None] for ways in (GIVEN_WAYS, CHOSEN_WAYS))
        if len(rivals := given + chosen[:1]) > 1:
            raise ValueError(f"{' and '.join(rivals)} exclude each other: keep one")
        if not rivals and self.projects is None:
            raise ValueError(
                "says nothing of what is captured: set by_country, by_site, total_mtpa, target_mtpa, price_per_t or "
                "projects"
            )
        if self.baseline is not None and self.total_mtpa is None:
            raise ValueError("baseline goes only with total_mtpa: set that, or remove baseline")
        return self

    @property
    def is_chosen(self) -> bool:
        return self.target_mtpa is not None or self.price_per_t is not None

    @property
    def goes_to_whole_plants(self) -> bool:
        """The other ways go plant by plant as it is."""
        return bool(self.whole_plants) and (self.by_country is not None or self.total_mtpa is not None)


class Storage(Section):
    """How much the sinks can take, and [what that costs](chain.md#storage). The costs hold for each sink whose row
    states none.
    """

    years_to_fill: Positive = Field(
        default=45.7, description="A sink that states no injectivity gets its capacity over this time, in years."
    )
    tail_years: NonNegative = Field(
        default=10, le=1000, description="How long the last year's injection and running costs go on, in years."
    )
    capacity_scale: NonNegative = Field(
        default=1, le=1e6, description="Factor on every sink's capacity, and so on an injectivity that follows from it."
    )
    injectivity_scale: NonNegative = Field(default=1, le=1e6, description="Factor on every sink's injectivity.")
    exclude: Annotated[list[Exclusion], OneOrMore, WithoutRepeats] = Field(
        default=[],
        description="Sinks to leave out: `aquifer`, `hydrocarbon`, `onshore`, `offshore`, `onshore_aquifer`, "
        "`offshore_aquifer`, `onshore_hydrocarbon`, `offshore_hydrocarbon`.",
    )
    injectivity: YearlyTable | None = Field(
        default=None, description="Table of injectivity by sink id and year, in Mt/y."
    )
    capital_cost: Money = Field(default=0, description="To open a sink, in millions.")
    fixed_cost: Money = Field(default=0, description="Of an open sink, in millions a year.")
    well_rate_mtpa: Positive | None = Field(
        default=None, ge=1e-4, description="What one well injects, in Mt/y. If unset, wells are not counted."
    )
    well_cost: Money = Field(default=0, description="To drill a well, in millions.")
    well_fixed_cost: Money = Field(default=0, description="Of a well, in millions a year.")
    cost_per_t: Money = Field(default=0, description="Of each tonne stored.")
    credit_per_t: Money = Field(default=0, description="What each tonne stored earns.")
    offshore_factor: NonNegative = Field(
        default=1, le=1e6, description="Factor on the costs above for a sink at sea; not on those in its row."
    )
    cost_scale: NonNegative = Field(default=1, le=1e6, description="Factor on every cost of storage.")
