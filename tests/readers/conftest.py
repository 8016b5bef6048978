import pytest

from infraccs.readers.subjects.sites import read_sinks, read_sources
from infraccs.settings.schema import Sinks, Sources


@pytest.fixture
def table(tmp_path):
    def write(content):
        path = tmp_path / "table.csv"
        path.write_text(content, encoding="utf-8")
        return path

    return write


@pytest.fixture
def read(table):
    def sources(content, left_out=None, **keys):
        settings = Sources(file="table.csv", **keys)
        return read_sources(table(content), settings.columns, settings, left_out)

    return sources


@pytest.fixture
def stores(table):
    def sinks(content, **keys):
        settings = Sinks(file="table.csv", **keys)
        return read_sinks(table(content), settings.columns, settings)

    return sinks
