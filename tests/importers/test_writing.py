import tomllib
from pathlib import Path

import pytest

from infraccs.errors import InputError
from infraccs.importers.simccs.scenario import read_scenario
from infraccs.importers.writing import write_study
from infraccs.readers.subjects.sites import read_sources
from tests.datasets import SOURCES, write_dataset


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def test_the_command_overwrites_only_when_asked(cli, tmp_path):
    (out := tmp_path / "out").mkdir()
    (out / "sinks.csv").write_bytes(b"mine")
    command = ["import", "simccs", write_dataset(tmp_path / "data"), "--scenario", "one", "--out", out]
    refused = cli(*command)
    assert (refused.returncode, contents(out)) == (2, {"sinks.csv": b"mine"})
    assert "already has sinks.csv" in refused.stderr
    assert "2 sources, 2 sinks, 4 candidate routes" in cli(*command, "--overwrite").stdout
    assert sorted(contents(out)) == ["candidates.geojson", "sinks.csv", "sources.csv", "study.toml"]
    assert b"Sand" in contents(out)["sinks.csv"]


@pytest.mark.parametrize("before", [{}, {"sources.csv": b"mine"}])
def test_a_full_disk_leaves_the_folder_as_it_was(tmp_path, monkeypatch, before):
    study, write = read_scenario(write_dataset(tmp_path / "data")), Path.write_bytes
    (out := tmp_path / "out").mkdir()
    for name, content in before.items():
        (out / name).write_bytes(content)

    def fail_on_the_last(path, content):
        write(path, content[:9])
        if path.suffix == ".toml":
            raise OSError(28, "No space left on device")

    monkeypatch.setattr(Path, "write_bytes", fail_on_the_last)
    with pytest.raises(InputError, match="No space left"):
        write_study(study, out, overwrite=True)
    assert contents(out) == before


def test_a_file_is_no_folder_to_write_in(tmp_path):
    (tmp_path / "out").write_text("mine")
    with pytest.raises(InputError, match="Cannot write a study in"):
        write_study(read_scenario(write_dataset(tmp_path / "data")), tmp_path / "out", overwrite=True)


@pytest.mark.parametrize(
    ("cell", "name"),
    [('"Żory, ""B""; 2"', 'Żory, "B"; 2'), ("=1+1", "'=1+1"), ("Total", "Total"), ("007", "007"), ("", "2")],
)
def test_a_name_stays_text(tmp_path, cell, name):
    write_study(read_scenario(write_dataset(tmp_path / "data", sources=SOURCES.replace("Kiln", cell))), tmp_path)
    assert [source.name for source in read_sources(tmp_path / "sources.csv")] == ["Mill", name]


def test_the_name_of_a_data_set_stays_in_its_comment(tmp_path):
    write_study(read_scenario(write_dataset(tmp_path / 'a\nname = "{b}"\x7f')), tmp_path)
    text = (tmp_path / "study.toml").read_text(encoding="utf-8")
    assert text.startswith('# Imported from the SimCCS data set a name = "{b}"')
    assert "name" not in tomllib.loads(text)
