from io import StringIO

import pandas as pd
import pytest

from tests.studies import PLAIN, SETTINGS, SINKS, SOURCES, write_study


@pytest.fixture
def study(url, tmp_path, monkeypatch):
    """The tiny study as a dict, with frames for its sites. Its maps are in the working folder."""
    write_study(tmp_path)
    for name in ("study.toml", "sources.csv", "sinks.csv"):
        (tmp_path / name).unlink()
    monkeypatch.chdir(tmp_path)
    frames = {"sources.file": pd.read_csv(StringIO(SOURCES)), "sinks.file": pd.read_csv(StringIO(SINKS))}
    return SETTINGS | PLAIN | frames
