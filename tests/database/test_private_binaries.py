"""Choosing among installations of PostgreSQL, and the advice when none will do."""

import pytest

from infraccs.database.private import Binaries, find_binaries
from infraccs.errors import InfraCCSError

ALL = ("postgis", "pgrouting")


def install(prefix, version, extensions=ALL, programs="bin", share="share"):
    folder, controls = prefix / programs, prefix / share / "extension"
    folder.mkdir(parents=True)
    controls.mkdir(parents=True)
    for name in ("postgres", "initdb", "pg_ctl"):
        (folder / name).write_text(f"#!/bin/sh\necho '{name} (PostgreSQL) {version}'\n")
        (folder / name).chmod(0o755)
    for name in extensions:
        (controls / f"{name}.control").touch()
    return folder


def test_old_and_incomplete_installations_are_passed_over(tmp_path):
    folders = [
        tmp_path / "absent",
        install(tmp_path / "old", "14.9"),
        install(tmp_path / "bare", "17.1", extensions=()),
        install(tmp_path / "good", "16.2"),
    ]
    assert find_binaries(folders=folders) == Binaries(folders[-1], 16)


def test_an_asked_version_wins_over_an_earlier_folder(tmp_path):
    folders = [install(tmp_path / "new", "18beta1"), install(tmp_path / "old", "15.4")]
    assert find_binaries(folders=folders).major == 18
    assert find_binaries(15, folders).folder == folders[1]


def test_path_comes_first(tmp_path, monkeypatch):
    folder = install(tmp_path, "16.0")
    monkeypatch.setenv("PATH", str(folder))
    assert find_binaries().folder == folder


def test_debians_layout_needs_no_pg_config(tmp_path):
    folder = install(tmp_path, "15.1", programs="lib/postgresql/15/bin", share="share/postgresql/15")
    assert find_binaries(folders=[folder]).major == 15


def test_a_missing_extension_is_named_with_its_package(tmp_path):
    folder = install(tmp_path, "17.2", extensions=("postgis",))
    with pytest.raises(InfraCCSError, match=r"(?s)PostgreSQL 17 in .* lacks pgRouting\..*postgresql-17-pgrouting"):
        find_binaries(folders=[folder])


@pytest.mark.parametrize("advice", ["Debian: +sudo apt-get", "Ubuntu: +sudo apt-get", "brew install", "conda install"])
def test_each_system_is_told_what_to_install(advice):
    with pytest.raises(InfraCCSError, match=f"{advice}.*postgis.*pgrouting"):
        find_binaries(folders=[])
