"""Published data read as they stand."""

import json
import os
from pathlib import Path

import pytest

from infraccs.readers.maps.borders import read_borders
from infraccs.readers.subjects.network import read_network
from infraccs.readers.subjects.projects import read_projects
from infraccs.readers.subjects.sites import read_sinks, read_sources
from infraccs.readers.subjects.yearly import read_by_country
from infraccs.settings.study import read_study

SHARED = os.environ.get("INFRACCS_SHARED", "")
pytestmark = pytest.mark.skipif(not SHARED, reason="INFRACCS_SHARED does not name the folder of real data")


def test_the_european_study(caplog):
    study = read_study(Path(SHARED, "data", "europe", "study.toml"))
    settings, folder = study.scenarios["all_sinks"], study.folder
    assert len(read_sources(folder / settings.sources.file, settings.sources.columns)) == 2127
    assert len(read_sinks(folder / settings.sinks.file, settings.sinks.columns)) == 966
    assert len(read_by_country(folder / settings.capture.by_country)) == 22 * 5
    assert len(read_projects(folder / settings.capture.projects)) == 6
    assert {border.country for border in read_borders(folder / settings.region.borders, pytest.fail)} > {
        *settings.region.countries
    }
    assert not caplog.records


@pytest.mark.parametrize("name", ["93", "93_offshore", "93_infeasible", "183", "622"])
def test_the_benchmark_networks(name):
    path = Path(SHARED, "bench", f"europe_{name}.json")
    assert read_network(path).model_dump(by_alias=True) == json.loads(path.read_text(encoding="utf-8"))
