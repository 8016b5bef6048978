"""Our parsers of numbers, units and dates, against text that other code formats."""

import datetime
import math
from decimal import Decimal
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from infraccs.readers import cells
from infraccs.readers.cells import dates, gases
from infraccs.readers.cells.numbers import Marks, Numbers
from infraccs.settings.units import parse_unit, unit_in, unit_in_titles

ANY = Numbers(-math.inf, math.inf, "")
STYLES = [("", "."), ("", ","), (",", "."), (".", ","), (" ", ","), ("\u202f", ","), ("\xa0", "."), ("'", ".")]
figures = st.builds(
    lambda digits, places: Decimal(digits).scaleb(-places), st.integers(-(10**12), 10**12), st.integers(0, 4)
)

MASSES = {"kg": 0.001, "kilograms": 0.001, "t": 1, "tonnes": 1, "metric tons": 1, "Mg": 1, "short tons": 0.90718474}
MASSES |= {"kt": 1e3, "kilotonnes": 1e3, "Gg": 1e3, "Mt": 1e6, "megatonnes": 1e6, "Tg": 1e6, "Gt": 1e9}
MULTIPLES = {"": 1, "thousand ": 1e3, "thousands of ": 1e3, "1000 ": 1e3, "1,000 ": 1e3, "'000 ": 1e3, "10^3 ": 1e3}
MULTIPLES |= {"million ": 1e6, "10⁶ ": 1e6, "1e6 ": 1e6, "1 000 000 ": 1e6, "mln ": 1e6, "billion ": 1e9, "bn ": 1e9}
MULTIPLES |= {"100 ": 100, "10,000 ": 1e4, "10^4 ": 1e4, "10⁻³ ": 1e-3, "hundred ": 100, "K ": 1e3, "500 ": 500}
PERIODS = {"": 1, "/y": 1, " per year": 1, " yr-1": 1, " a⁻¹": 1, "/d": 365, " per day": 365, " d-1": 365}
PERIODS |= {"/h": 8760, " h-1": 8760, " per month": 12, "/s": 31_536_000, "/min": 525_600, "/wk": 365 / 7, "/mo": 12}
GASES = ["", " CO2", " CO₂e", " of carbon dioxide"]
PIECES = [*MASSES, *MULTIPLES, *PERIODS, *GASES, *"()[],.-^0123456789eE /", "2030", "jan", "fy"]
noise = st.text() | st.lists(st.sampled_from(PIECES), max_size=8).map("".join)


def formatted(figure, style):
    return f"{figure:,f}".translate({ord(","): style[0], ord("."): style[1]})


@given(figures, st.sampled_from(STYLES))
def test_a_number_comes_back_if_its_decimal_mark_is_stated(figure, style):
    numbers = Numbers(-math.inf, math.inf, "", decimal=style[1])
    assert numbers.parse(formatted(figure, style), Marks()) == float(figure)


@given(st.lists(figures, min_size=1, max_size=4), st.sampled_from(STYLES))
def test_a_column_in_one_style_is_read_rightly_or_refused(column, style):
    texts = [formatted(figure, style) for figure in column]
    marks = ANY.marks(texts)
    # Where the cells settle nothing, a file with semicolons leaves both marks possible.
    marks = marks if marks.decimal else Marks(frozenset(".,"))
    for figure, text in zip(column, texts, strict=True):
        assert ANY.as_written(text, marks) in (float(figure), None)
        assert ANY.as_written(text, marks) is not None or len(text.lstrip("-")) in (5, 6, 7)


@given(st.floats(allow_nan=False, allow_infinity=False), st.sampled_from(["{!r}", "{:.17e}", "{:+.17E}"]))
def test_a_float_comes_back(value, form):
    assert ANY.parse(form.format(value), Marks()) == value


@pytest.mark.parametrize("form", ["{}", "Emissions ({})", "Total 2021 [{}]", "released in {}"])
@given(*(st.sampled_from(list(choices)) for choices in (MULTIPLES, MASSES, GASES, PERIODS)))
def test_a_unit_has_its_factor_or_is_refused(form, multiple, mass, gas, period):
    text = form.format(multiple + mass + gas + period)
    try:
        unit = unit_in(text)
    except ValueError:
        assert multiple or PERIODS[period] not in (1, 365)
    else:
        assert float(unit.mt) == pytest.approx(MULTIPLES[multiple] * MASSES[mass] * PERIODS[period] / 1e6)


@given(*(st.sampled_from(list(choices)) for choices in (MULTIPLES, MASSES, GASES, PERIODS)))
def test_a_key_or_a_title_never_gives_a_wrong_factor(multiple, mass, gas, period):
    text = multiple + mass + gas + period
    right = pytest.approx(MULTIPLES[multiple] * MASSES[mass] * PERIODS[period] / 1e6)
    for unit in filter(None, (parse_unit(text), parse_unit(unit_in_titles([f"Releases ({text})"]) or ""))):
        assert float(unit.mt) == right


@given(
    st.dates(datetime.date(1970, 1, 1), datetime.date(2068, 12, 31)),
    st.sampled_from(
        ["%F", "%FT%TZ", "%F %T+01:00", "%d.%m.%Y", "%m/%d/%Y", "%Y%m%d", "%d-%b-%y", "%B %d, %Y", "%b %Y"]
    ),
)
def test_a_date_gives_its_year(date, form):
    assert dates.parse(date.strftime(form)).year == date.year


@given(noise)
def test_any_text_gives_a_value_or_advice(text):
    assert gases.named_in(text) in (None, "co2", "carbon", "equivalent", "other")
    assert (date := dates.parse(text)) is None or 1900 <= date.year < 2500
    assert (unit := parse_unit(text)) is None or unit.mt > Fraction(0)
    assert (phrase := unit_in_titles([text])) is None or parse_unit(phrase)
    for convert in (lambda cell: ANY.parse(cell, ANY.marks([cell])), cells.year, cells.sink_kind, cells.offshore):
        try:
            convert(text)
        except ValueError as error:
            message = str(error)
        else:
            continue
        assert any(advice in message for advice in ("Write", "Use", "out of range"))
