"""Public registers as published, and `infraccs read`."""

import csv
import json

import pytest

from infraccs.errors import InputError
from infraccs.readers.subjects.preview import preview
from infraccs.readers.subjects.sites import read_sinks, read_sources


def rows_of(path, delimiter=","):
    with path.open(encoding="utf-8", errors="replace", newline="") as file:
        return list(csv.DictReader(file, delimiter=delimiter))


def test_eprtr(shared):
    path = shared / "data/europe/eprtr_2014_co2.csv"
    published = {row["FacilityReportID"]: float(row["MTonnes"]) for row in rows_of(path, ";")}
    assert {source.site_id: source.emissions_mtpa for source in read_sources(path)} == published


def test_hotmaps(shared):
    path, left_out = shared / "data/emitters/hotmaps_industry.csv", []
    sources = read_sources(path, left_out=left_out)
    placed = [row for row in rows_of(path, ";") if row["geom"]]
    tonnes = sum(float(row["Emissions_ETS_2014"] or row["Emissions_EPRTR_2014"] or 0) for row in placed)
    assert sum(source.emissions_mtpa for source in sources) == pytest.approx(tonnes / 1e6)
    assert len(sources) + len(left_out) == 5029


@pytest.mark.parametrize(
    ("file", "prefix", "key"), [("Traps", "T", "TRAP_ID"), ("Storage_Units", "U", "STORAGE_UNIT_ID")]
)
def test_co2stop_agrees_with_the_sinks_derived_from_it(shared, file, prefix, key):
    path, left_out = shared / f"data/co2stop/Hydrocarbon_{file}.csv", []
    sinks = read_sinks(path, left_out=left_out)
    ids = {row[key]: prefix + row["OBJECTID"] for row in rows_of(path)}
    derived = {row["id"]: row for row in rows_of(shared / "data/europe/sinks.csv")}
    pairs = [(sink, derived[ids[sink.site_id]]) for sink in sinks if ids[sink.site_id] in derived]
    assert len(sinks) + len(left_out) == len(ids)
    assert len(pairs) > len(sinks) / 2
    for sink, row in pairs:
        assert (sink.longitude, sink.latitude) == pytest.approx(
            (float(row["longitude"]), float(row["latitude"])), abs=0.02
        )
        assert sink.kind == row["kind"]


@pytest.mark.slow
def test_read_prints_sites_with_countries_from_the_map(cli, tmp_path):
    path = tmp_path / "stores.csv"
    path.write_text("name,year,capacity,lon,lat\nParis,1,500,2.35,48.85\nOff Bergen,1,250,4,60.4\nOld,2,1,0,0\n")
    keys = ["--set", "unit=kt", "--set", "sinks.where.year=1"]
    result = cli("read", "sinks", path, "--format", "json", *keys)
    first, second = json.loads(result.stdout)
    assert list(first) == ["id", "name", "kind", "country", "longitude", "latitude", "capacity_mt"]
    assert list(first.values()) == ["sink_1", "Paris", "aquifer", "FR", 2.35, 48.85, 0.5]
    assert second["country"] == "NO"


def test_read_refuses_bad_keys_together(tmp_path):
    with pytest.raises(InputError, match=r"(?s)sources\.unit.*not a known unit.*sources\.crs.*sources\.colour"):
        preview("sources", tmp_path / "plants.csv", {"unit": "tons", "crs": "Mars", "colour": 1})
