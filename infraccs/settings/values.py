"""The kinds of value that settings and network files are made of."""

from itertools import pairwise
from typing import Annotated, Any

from pydantic import AfterValidator, BeforeValidator, Field

from infraccs.geo.countries import country_code
from infraccs.messages.faults import shown
from infraccs.settings.sizes import MAX_YEARS
from infraccs.settings.units import KNOWN, parse_unit

FIRST_YEAR = 1900
LAST_YEAR = 2500


def _printable(text: str) -> str:
    if not text.strip():
        raise ValueError("must not be empty")
    if any(letter < " " or "\ud800" <= letter <= "\udfff" for letter in text):
        raise ValueError(f"{shown(text)} holds a control character: remove it, and write paths with /")
    return text


def _country(text: str) -> str:
    if code := country_code(text):
        return code
    raise ValueError(f"{shown(text)} is not a known country: use its English name or two-letter code")


def _unit(text: str) -> str:
    if parse_unit(text):
        return text
    raise ValueError(f"{shown(text)} is not a known unit: write {KNOWN}, with /y, /d or /h for a rate")


def _crs(text: str) -> str:
    import pyproj

    try:
        crs = pyproj.CRS(text)
        pyproj.Transformer.from_crs(crs, "EPSG:4326")
        if crs.is_projected or crs.is_geographic:
            return text
    except pyproj.exceptions.ProjError:
        pass
    raise ValueError(f'{shown(text)} is not a known coordinate system: write a code such as "EPSG:3035"')


def _rising(years: list[int]) -> list[int]:
    if any(later <= earlier for earlier, later in pairwise(years)):
        raise ValueError(f"must rise, with each year once; they are {shown(years)}")
    return years


def _few_enough(years: list[int]) -> list[int]:
    if len(years) > MAX_YEARS:
        raise ValueError(f"lists {len(years)} years, and the limit is {MAX_YEARS}: plan in longer steps")
    return years


def _rate(rate: float) -> float:
    if rate >= 1:
        raise ValueError(f"must be a fraction below 1: write {rate / 100:g} for {rate:g}%")
    return rate


def _without_point(value: Any) -> Any:
    return int(value) if isinstance(value, float) and value.is_integer() else value


def _as_list(value: Any) -> Any:
    if isinstance(value, str) and value.startswith("["):
        raise ValueError("""is not a valid list: quote each item, and in a shell the whole, as in '["a", "b"]'""")
    return [value] if isinstance(value, str | int) else value


Number = Annotated[float, Field(strict=True, allow_inf_nan=False)]
Positive = Annotated[Number, Field(gt=0)]
NonNegative = Annotated[Number, Field(ge=0)]
Money = Annotated[NonNegative, Field(le=1e9)]
Fraction = Annotated[NonNegative, AfterValidator(_rate)]
Longitude = Annotated[Number, Field(ge=-180, le=180)]
Latitude = Annotated[Number, Field(ge=-90, le=90)]
Whole = Annotated[int, Field(strict=True), BeforeValidator(_without_point)]
Year = Annotated[Whole, Field(ge=FIRST_YEAR, le=LAST_YEAR)]
Years = Annotated[list[Year], Field(min_length=1), AfterValidator(_few_enough), AfterValidator(_rising)]
Text = Annotated[str, Field(strict=True), AfterValidator(_printable)]
Name = Annotated[Text, BeforeValidator(lambda value: str(value) if type(value) is int else value)]
Flag = Annotated[bool, Field(strict=True)]
Country = Annotated[Text, AfterValidator(_country)]
MassUnit = Annotated[Text, AfterValidator(_unit)]
Crs = Annotated[Name, AfterValidator(_crs)]
Cells = Annotated[
    list[Name], Field(min_length=1), BeforeValidator(lambda value: value if isinstance(value, list) else [value])
]

OneOrMore = BeforeValidator(_as_list)
WithoutRepeats = AfterValidator(lambda items: list(dict.fromkeys(items)))
