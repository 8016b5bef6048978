import numpy as np
import pytest

from infraccs.database.arrays import read_arrays, write_arrays
from infraccs.database.bulk import copy_arrays, geometries
from infraccs.database.connection import open_connection
from infraccs.database.outputs import Stages, holding


def test_an_output_is_built_once_for_its_inputs_and_warns_each_time(db, caplog):
    built, stages = [], Stages(db)

    def build(output_id):
        built.append(output_id)
        return {"warnings": ["mind the gap"]}

    ids = [stages.reuse_or_build("x", inputs, build).id for inputs in ({"a": 1, "b": 2}, {"b": 2, "a": 1}, {"a": 2})]
    assert ids == [1, 1, 2]
    assert built == [1, 2]
    assert [visit.reused for visit in stages.visits] == [False, True, False]
    assert caplog.text.count("mind the gap") == 3


def test_a_failed_build_leaves_nothing(db):
    def build(output_id):
        write_arrays(db, output_id, heights=np.arange(3))
        raise RuntimeError

    with pytest.raises(RuntimeError):
        Stages(db).reuse_or_build("x", {}, build)
    assert Stages(db).find("x", {}) is None
    assert read_arrays(db, 1) == {}


def test_a_held_name_is_let_go_after_an_error(db, url):
    locks = "select count(*) from pg_locks where locktype = 'advisory' and pid = %s"
    with open_connection(url) as other:
        with pytest.raises(RuntimeError), holding(db, "study", "tiny"):
            assert other.execute(locks, [db.info.backend_pid]).fetchone() == (1,)
            raise RuntimeError
        assert other.execute(locks, [db.info.backend_pid]).fetchone() == (0,)


def test_arrays_are_copied_whole_across_batches(db):
    db.execute("create table public.lines (n integer, half double precision, geom geometry(linestring, 4326))")
    n = np.arange(50_001, dtype=np.int32)
    ends = np.zeros((len(n), 2, 2))
    ends[:, 1, 0] = n
    copy_arrays(db, "public.lines", {"n": n, "half": n / 2, "geom": geometries(ends)})
    right = "select count(distinct n) from public.lines where half * 2 = n and ST_Length(geom) = n"
    assert db.execute(right).fetchone() == (50_001,)
