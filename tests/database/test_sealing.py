"""Nothing that a run has written can be changed, not even by the superuser's plain SQL."""

import psycopg
import pytest

import infraccs
from infraccs.database.connection import open_connection
from infraccs.database.tables import metadata
from tests.studies import PLAIN, WHOLE_CHAIN, corridor_layer, write_hilly_study, write_study

SEALED = [table for table in metadata.tables.values() if table.schema in ("stage", "result")]


@pytest.fixture(scope="module")
def stored(new_database, tmp_path_factory):
    projects = "name,year,capture_mtpa,longitude,latitude\nPilot,2030,1,0.4,0\n"
    settings = {"capture.total_mtpa": None, "capture.by_country": "national.csv", "capture.projects": "projects.csv"}
    national = "country,2030,2040\nAT,2,4\n"
    folder = tmp_path_factory.mktemp("study")
    study = write_study(folder, settings, projects=projects, national=national)
    with new_database() as url, open_connection(url) as db:
        with pytest.MonkeyPatch.context() as patch:
            patch.setenv("INFRACCS_DATABASE_URL", url)
            infraccs.run(
                study,
                overrides=corridor_layer(folder) | {"capture.shortfall_cost_per_t": 100, "storage.years_to_fill": 300},
            )
            infraccs.run(write_study(folder / "chain", WHOLE_CHAIN))
            infraccs.run(write_hilly_study(folder / "hills"))
            whole = {"capture.whole_plants": True, "clustering.max_rms_km": 500}
            infraccs.run(write_study(folder / "whole", PLAIN | whole))
        yield db


def copy_of_a_row(table):
    """With another key, so that only the seal can refuse it."""
    columns = [column.name for column in table.columns if column.identity is None]
    other = {"name": "'other'", "site_id": "'other'", "node_id": "'other'", "pipe_id": "'other'"}
    other |= {"subject": "'other'", "fingerprint": "'other'", "part": "99", "position": "99", "version": "99"}
    other |= {"source_node": "'other'", "piece": "99", "line_id": "99", "country": "'XX'"}
    if table.name == "designs":
        other["run_id"] = "1"
    if table.name == "problems":
        other["output_id"] = "nodes_id"
    names = ", ".join(f'"{name}"' for name in columns)
    values = ", ".join(other.get(name, f'"{name}"') for name in columns)
    return f"insert into {table} ({names}) select {values} from {table} limit 1"


@pytest.mark.parametrize("table", SEALED, ids=str)
def test_rows_cannot_be_changed_removed_or_added(stored, table):
    column = table.columns[1].name
    assert stored.execute(f"select count(*) from {table}").fetchone() > (0,)
    changes = [f"update {table} set {column} = {column}", f"delete from {table}", f"truncate {table} cascade"]
    for statement in changes:
        with pytest.raises(psycopg.errors.RestrictViolation):
            stored.execute(statement)
    # An estimate may come after its run is sealed, but only once.
    with pytest.raises(
        psycopg.errors.UniqueViolation if table.name == "unpriced" else psycopg.errors.RestrictViolation
    ):
        stored.execute(copy_of_a_row(table))


@pytest.mark.parametrize("name", ["result.runs", "stage.outputs"])
def test_a_seal_cannot_be_lifted_or_left_off(stored, name):
    with pytest.raises(psycopg.errors.RestrictViolation):
        stored.execute(f"update {name} set sealed = false")
    with pytest.raises(psycopg.errors.RestrictViolation, match="must be sealed"):
        stored.execute(copy_of_a_row(metadata.tables[name]).replace('"sealed" from', "false from"))
