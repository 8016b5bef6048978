"""The study's `[[limits]]`: budgets, build rates, import caps and the like."""

from collections.abc import Sequence
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, ValidationInfo, model_validator

from infraccs.messages.faults import shown

from .amounts import Amounts, ByYear, for_years
from .section import Section
from .values import Country, Name, OneOrMore, Text, WithoutRepeats

Quantity = Literal["investment", "pipeline_km", "captured_mtpa", "stored_mtpa", "imported_mtpa", "plants"]

NARROWED_BY: dict[Quantity, tuple[str, ...]] = {
    "investment": ("country",),
    "pipeline_km": ("country",),
    "captured_mtpa": ("country", "sector", "group"),
    "stored_mtpa": ("country", "group"),
    "imported_mtpa": ("country",),
    "plants": ("country", "sector", "group"),
}

Countries = Annotated[list[Country], Field(min_length=1), OneOrMore, WithoutRepeats]
Names = Annotated[list[Name], Field(min_length=1), OneOrMore, WithoutRepeats]


class Where(Section):
    """What a limit counts. Each key takes one value or a list, and a site counts if it matches every key."""

    country: Countries | None = Field(
        default=None, description="Names or codes of countries, which count together. If unset, the whole region."
    )
    sector: Names | None = Field(default=None, description="Sectors of the sources, as the file spells them.")
    group: Names | None = Field(default=None, description="Values of the sites' column `group`.")


class Limit(Section):
    """A [limit](limits.md) that the plan must keep. It needs `at_most`, `at_least` or both."""

    of: Quantity = Field(
        description="What is limited: `investment` or `pipeline_km`, of the transport added in a step; "
        "`captured_mtpa`, `stored_mtpa` or `imported_mtpa`; or `plants`, the number that are equipped."
    )
    at_most: ByYear | None = Field(
        default=None,
        description="The maximum, written like `capture.total_mtpa`. A year that a table leaves out is free.",
    )
    at_least: ByYear | None = Field(default=None, description="The minimum, written in the same way.")
    name: Text | None = Field(default=None, description="What reports, messages and `--set` call the limit.")
    where: Where = Field(default=Where(), description="What the limit counts.")

    @model_validator(mode="after")
    def _makes_sense(self) -> Self:
        if self.at_most is None and self.at_least is None:
            raise ValueError("sets no limit: add at_most or at_least")
        for key, values in self.where:
            if values and key not in NARROWED_BY[self.of]:
                allowed = " and ".join(NARROWED_BY[self.of])
                raise ValueError(f"{self.of} can be narrowed only by {allowed}: remove where.{key}")
        if self.of == "imported_mtpa" and not self.where.country:
            raise ValueError("imported_mtpa needs the country that imports: add where.country")
        if self.of == "imported_mtpa" and self.at_most is not None and self.at_least is not None:
            raise ValueError(
                "at_most caps all the CO₂ that enters, while at_least is on net imports: write them as two limits"
            )
        return self

    @property
    def is_by_sink(self) -> bool:
        return self.of == "stored_mtpa" and self.where.group is not None

    @property
    def is_by_plant(self) -> bool:
        return self.of == "plants" or (self.of == "captured_mtpa" and bool(self.where.sector or self.where.group))


def label(position: int, name: str | None) -> str:
    """How a message names a limit. Positions count from 1."""
    return f"limits, number {position}" + (f" ({name})" if name else "")


def _by_step(key: str, amounts: Amounts | None, years: Sequence[int]) -> Sequence[float | None]:
    """None where a year is free."""
    if amounts is None:
        return [None] * len(years)
    if not isinstance(amounts, dict):
        return for_years(key, amounts, years)
    if not amounts:
        raise ValueError(f"{key} names no year: write a table such as {{{years[0]} = 100}}")
    if unknown := [year for year in amounts if year not in years]:
        raise ValueError(
            f"{key} names {', '.join(map(str, unknown))}, but the study's years are {', '.join(map(str, years))}: "
            "use only those"
        )
    return [amounts.get(year) for year in years]


def _suits_the_study(limit: Limit, info: ValidationInfo) -> Limit:
    # A key that is missing from `info.data` has a fault of its own, which is reported.
    capture = info.data.get("capture")
    if capture and limit.is_by_plant and not capture.is_chosen:
        subject = "plants" if limit.of == "plants" else "captured_mtpa by sector or group"
        raise ValueError(f"a limit of {subject} needs chosen capture: set capture.target_mtpa or capture.price_per_t")
    if years := info.data.get("years"):
        minima = _by_step("at_least", limit.at_least, years)
        maxima = _by_step("at_most", limit.at_most, years)
        for year, minimum, maximum in zip(years, minima, maxima, strict=True):
            if minimum is not None and maximum is not None and minimum > maximum:
                raise ValueError(f"at_least is above at_most in {year}, {minimum:g} against {maximum:g}: change one")
        if limit.of == "plants" and any(count and count % 1 for count in (*minima, *maxima)):
            raise ValueError("plants are counted: give whole numbers")
    return limit


def _with_unique_names(limits: list[Limit] | None) -> list[Limit] | None:
    names = [limit.name for limit in limits or () if limit.name]
    for name in names:
        if names.count(name) > 1:
            raise ValueError(f"two limits have the name {shown(name)}: rename one")
    # An empty list is the same study as none, and must not make its runs stale.
    return limits or None


Limits = Annotated[list[Annotated[Limit, AfterValidator(_suits_the_study)]] | None, AfterValidator(_with_unique_names)]
