"""Positions and tables are written from known values in many styles, and must be read back as those values."""

import csv
import io
import json
import struct
from contextlib import suppress
from fractions import Fraction

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from pytest import approx

from infraccs.readers.cells import coordinates
from infraccs.readers.cells.numbers import Marks
from infraccs.readers.tables.table import read_table

MARKS = [
    ("°", "'", '"'),
    ("° ", "' ", '"'),
    ("°", "′", "″"),
    ("º", "’", "”"),
    ("°", "'", "''"),
    ("°", "´", "´´"),
    ("°", "‘", "“"),
    (" deg ", "' ", '"'),
    ("d", "m", "s"),
    (":", ":", ""),
    (" ", " ", ""),
    ("-", "-", ""),
]
SIGNS = ["{sign}{0}", "{0}{letter}", "{0} {letter}", "{letter}{0}", "{letter} {0}", "{0} {word}"]
WORDS = {"N": "North", "S": "south", "E": "EAST", "W": "West"}


@st.composite
def styles(draw, marks=MARKS, decimal=".,"):
    return (
        draw(st.integers(1, 3)),
        draw(st.sampled_from(marks)),
        draw(st.sampled_from(SIGNS)),
        draw(st.sampled_from("-−–")),
        draw(st.sampled_from(decimal)),
    )


@st.composite
def angles(draw, letters, style):
    """Its text, and its value by exact arithmetic."""
    count, marks, form, minus, decimal = style
    parts = [draw(st.integers(0, 179 if letters == "EW" else 89)), draw(st.integers(0, 59)), draw(st.integers(0, 59))]
    hundredths = draw(st.integers(0, 99))
    is_negative = draw(st.booleans())
    value = sum(Fraction(part, 60**at) for at, part in enumerate(parts[:count]))
    value += Fraction(hundredths, 100 * 60 ** (count - 1))
    texts = [str(parts[0]), *(f"{part:02}" for part in parts[1:count])]
    texts[-1] += f"{decimal}{hundredths:02}"
    body = "".join(text + mark for text, mark in zip(texts, marks, strict=False)).rstrip(" :-")
    letter = letters[is_negative]
    text = form.format(body, sign=minus * is_negative, letter=letter, word=WORDS[letter])
    return text, float(-value if is_negative else value)


@settings(max_examples=300)
@given(styles().flatmap(lambda style: angles("NS", style)))
def test_an_angle_in_any_style(angle):
    text, value = angle
    assert coordinates.LATITUDES.parse(text, Marks()) == approx(value, abs=1e-12)


@given(styles().filter(lambda style: "sign" not in style[2]).flatmap(lambda style: angles("EW", style)))
def test_a_longitude_is_no_latitude(angle):
    with pytest.raises(ValueError, match="other axis"):
        coordinates.LATITUDES.parse(angle[0], Marks())


@settings(max_examples=200)
@given(
    st.data(), styles(), st.sampled_from([", ", "; ", " / ", " ", ","]), st.booleans(), st.sampled_from(["{}", "({})"])
)
def test_two_angles_in_a_cell_are_read_rightly_or_refused(data, style, between, x_first, brackets):
    (east, x), (north, y) = (data.draw(angles(letters, style)) for letters in ("EW", "NS"))
    text = brackets.format(between.join([east, north] if x_first else [north, east]))
    has_letters = "sign" not in style[2]
    try:
        place = coordinates.place(text, x_first and not has_letters)
    except ValueError:
        # Only a separator that also stands within an angle may leave doubt.
        assert between == " " or between == style[4], text
    else:
        assert place[:2] == approx((x, y), abs=1e-12)


@given(st.integers(0, 89), st.integers(60, 99), st.booleans())
def test_sixty_minutes_or_seconds_are_refused(degrees, excess, in_seconds):
    with pytest.raises(ValueError, match="not a number of degrees"):
        coordinates.angle(f"{degrees}°10'{excess}\"N" if in_seconds else f"{degrees}°{excess}'N")


@given(
    st.floats(-180, 180),
    st.floats(-90, 90),
    st.sampled_from(
        ["POINT({} {})", "point ( {}  {} )", "POINT Z ({} {} 7)", "POINTZ({} {} 7)", "MULTIPOINT(({} {}))"]
    ),
    st.booleans(),
)
def test_a_point_as_geometry(x, y, form, x_first):
    wkt = form.format(x, y)
    for text, crs in (
        (wkt, None),
        (f"SRID=4258;{wkt}", "EPSG:4258"),
        (json.dumps({"coordinates": [x, y], "type": "Point"}), None),
        (struct.pack(">BIdd", 0, 1, x, y).hex(), None),
        (struct.pack("<BIIdd", 1, 0x20000001, 4258, x, y).hex().upper(), "EPSG:4258"),
    ):
        assert coordinates.place(text, x_first) == (approx(x), approx(y), crs)


@given(st.integers(-170, 170), st.integers(-80, 80), st.integers(3, 9), st.integers(3, 9))
def test_a_polygon_stands_for_a_point_in_it(west, south, width, height):
    corners = [(0, 0), (width, 0), (width, 1), (1, 1), (1, height), (0, height), (0, 0)]  # an L
    x, y, _ = coordinates.place(f"POLYGON(({', '.join(f'{west + a} {south + b}' for a, b in corners)}))", False)
    assert 0 < x - west < width
    assert 0 < y - south < height
    assert min(x - west, y - south) <= 1


@settings(max_examples=300)
@given(
    st.lists(st.sampled_from([*"0159.,-°' NSEWdms():;e", "POINT", "POLYGON(", "SRID=", "nan", "EMPTY", "1e999"])).map(
        "".join
    )
)
def test_any_text_gives_a_finite_place_or_a_fault(text):
    with suppress(ValueError):
        assert all(abs(value) < float("inf") for value in coordinates.place(text, False)[:2])


HEADERS = [
    ["name", "longitude", "latitude", "CO2 (Mt)"],
    ["Facility name", "Lon", "Lat", "2021"],
    ["Plant", "X", "Y", "Emissions, verified"],
    ["Anlage", "Länge", "Breite", "Menge"],
]
NAMES = [
    "Works",
    "Total",
    "Total Antwerp",
    "A, B and C",
    "Kiln; old",
    'The "Dome"',
    "Sum",
    "Köln",
    "CO2 plant",
    "1 Mill",
    "Line\nbreak",
    "A|B",
    "Note: closed",
    "*Star",
    "Name",
]
TITLES = [
    ["Verified emissions"],
    ["CO2 emissions, by country, 2023"],
    ["Table 3; plants"],
    ["Year:", "2023"],
    ["Source: EEA"],
    ["# made by hand"],
    [],
]
NOTES = [
    ["Source: EEA, 2023"],
    ["* estimate"],
    ["1) Closed in 2020"],
    ["Note: figures are rounded; see p. 3"],
    ["These figures are for the calendar year"],
]
SITES = st.lists(
    st.tuples(st.sampled_from(NAMES), st.integers(-17999, 17999), st.integers(-8999, 8999), st.integers(1, 99999)),
    min_size=1,
    max_size=6,
)


@settings(max_examples=200)
@given(
    header=st.sampled_from(HEADERS),
    sites=SITES,
    titles=st.lists(st.sampled_from(TITLES), max_size=3),
    numbers_columns=st.booleans(),
    total=st.sampled_from([None, "Total", "TOTAL:", "Grand total", "Summe"]),
    notes=st.lists(st.sampled_from(NOTES), max_size=2),
    marks=st.sampled_from([",.", ";,", ";.", "\t.", "\t,", "|.", ",,"]),
    padded=st.booleans(),
    margin=st.integers(0, 1),
    quoting=st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
    line_end=st.sampled_from(["\n", "\r\n"]),
)
def test_a_table_is_found_among_what_surrounds_it(
    tmp_path_factory, header, sites, titles, numbers_columns, total, notes, marks, padded, margin, quoting, line_end
):
    # Only a position tells the company from a sum, and these headers do not say which columns hold it.
    assume(header[0] != "Anlage" or not any(site[0] in ("Total", "Sum") for site in sites))
    separator, decimal = marks

    def figure(hundredths):
        return f"{hundredths / 100:.2f}".replace(".", decimal)

    data = [[name, *map(figure, figures)] for name, *figures in sites]
    above = [*titles, header, *[["1", "2", "3", "4"]] * numbers_columns]
    rows = [*above, *data, *[[total, "", "", figure(sum(site[3] for site in sites))]] * bool(total), *notes]
    text = io.StringIO()
    writer = csv.writer(text, delimiter=separator, quoting=quoting, lineterminator=line_end)
    writer.writerows([""] * margin + row + [""] * (len(header) - len(row)) * padded for row in rows)
    path = tmp_path_factory.getbasetemp() / "surrounded.csv"
    path.write_bytes(text.getvalue().encode())

    table = read_table(path)
    assert table.header[margin:] == header
    assert [(number, cells[margin:]) for number, cells in table.rows] == list(enumerate(data, len(above) + 1))
    others = {number for number, row in enumerate(rows, 1) if row and row is not header} - {
        row.number for row in table.rows
    }
    assert {number for number, _ in table.set_aside} == others


@pytest.mark.parametrize("title", ["Verified emissions", "Year:;2023"])
def test_a_title_does_not_hide_headers_in_another_language(tmp_path, title):
    path = tmp_path / "a.csv"
    path.write_text(f"{title}\nAnlage;Länge;Breite;Menge\nWerk;7,1;51,5;0,4\n", encoding="utf-8")
    table = read_table(path)
    assert (table.header, table.rows) == (HEADERS[-1], [(3, ["Werk", "7,1", "51,5", "0,4"])])
