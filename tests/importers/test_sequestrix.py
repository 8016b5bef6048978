import re

import pytest
from openpyxl import Workbook

from infraccs.errors import InputError
from infraccs.importers.sequestrix import read_workbook
from infraccs.readers.subjects.sites import read_sinks, read_sources
from infraccs.settings.study import read_study

COSTS = ["Total Unit Cost ($/tCO2)", "Fixed Cost ($M)", "Operating Cost ($/tCO2)"]
SOURCES = [
    ["ID", "UNIQUE NAME", "Capture Capacity (MTCO2/yr)", *COSTS, "X loc", "Y loc", "Lat", "Lon"],
    [1, "Mill", 1.125, 30, None, None, 7, 9, 35.125, -97.9],
    [2, "Kiln", 2, 30, 80, 12, None, None, 35.2, -97.8],
]
SINKS = [["ID", "UNIQUE NAME", "Storage Capacity (MTCO2)", *COSTS, "Lat", "Lon"], [1, "Field", 40, -25, 0, 0, 35, -97]]


def write_workbook(folder, **sheets):
    book = Workbook()
    for name, rows in ({"sources": SOURCES, "sinks": SINKS} | sheets).items():
        if rows is not None:
            sheet = book.create_sheet(name)
            for row in rows:
                sheet.append(row)
    book.save(folder / "sites #1.xlsx")
    return folder / "sites #1.xlsx"


def changed(rows, row, column, value):
    copy = [list(cells) for cells in rows]
    copy[row][column] = value
    return copy


def test_the_command_keeps_the_sites_and_the_costs_that_count(cli, tmp_path):
    done = cli("import", "sequestrix", write_workbook(tmp_path), "--out", tmp_path / "out")
    assert done.returncode == 0, done.stderr
    (mill, kiln), (field,) = read_sources(tmp_path / "out/sources.csv"), read_sinks(tmp_path / "out/sinks.csv")
    assert (mill.name, mill.emissions_mtpa, mill.longitude, mill.latitude) == ("Mill", 1.125, -97.9, 35.125)
    assert [(site.capital_cost, site.cost_per_t) for site in (mill, kiln, field)] == [(None, 30), (80, 12), (0, -25)]
    assert field.capacity_mt == 40
    assert "Sheet sources, row 3: as in Sequestrix, the total unit cost does not count" in done.stderr
    assert read_study(tmp_path / "out/study.toml").scenarios["base"].capture.is_chosen


@pytest.mark.parametrize(
    ("sheets", "message"),
    [
        ({"sinks": None}, "'sinks'"),
        ({"sinks": SINKS[:1]}, "#sinks has no rows of data"),
        ({"sources": changed(SOURCES, 2, 8, None)}, "#sources: row 3, column 'Lat': has no value"),
        ({"sources": changed(SOURCES, 2, 0, 1)}, "#sources: row 3: repeats id '1' of row 2"),
        ({"sinks": changed(SINKS, 1, 2, "big")}, "#sinks: row 2, column 'Storage Capacity (MTCO2)': 'big' is not"),
        ({"sinks": changed(SINKS, 0, 2, "Storage Capacity (kt)")}, "#sinks: header: no column for capacity_mt"),
        ({"sinks": changed(SINKS, 0, 4, "Fixed Cost ($k)")}, "'Fixed Cost ($k)' is not a cost that Sequestrix knows"),
    ],
)
def test_a_fault_is_named(tmp_path, sheets, message):
    with pytest.raises(InputError, match=re.escape(message)):
        read_workbook(write_workbook(tmp_path, **sheets))


def test_a_text_file_is_refused(tmp_path):
    (tmp_path / "sites.xlsx").write_text("ID,Lat,Lon\n")
    with pytest.raises(InputError, match="is not a workbook"):
        read_workbook(tmp_path / "sites.xlsx")
