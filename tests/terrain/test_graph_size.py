"""A graph that pgRouting cannot load is refused. Most tests lower the limit, so that small graphs exceed it."""

import re
from types import SimpleNamespace

import numpy as np
import pytest

from infraccs.candidates.ships import ports
from infraccs.database.outputs import read_output
from infraccs.errors import InputError
from infraccs.terrain import graph, graph_size
from infraccs.terrain.links import count_links, make_links
from infraccs.terrain.persistence import read_surface
from tests.studies import build, write_study

IN_FULL = {"terrain.corridors": False, "terrain.cell_km": 10}


def test_the_real_limit_lies_where_the_manual_says():
    """At about 1.67 million open cells. The links are only counted, which takes little memory."""

    def square(side):
        is_open = np.ones((side, side), dtype=bool)
        return SimpleNamespace(open=is_open, obstructed=~is_open, grid=SimpleNamespace(cell_km=1))

    graph_size.check_full_graph(square(1292), 32)  # 1.669 million
    with pytest.raises(InputError, match="pgRouting can load 26,843,545"):
        graph_size.check_full_graph(square(1300), 32)  # 1.69 million


def test_links_are_counted_without_being_made(db, tmp_path):
    assert count_links(np.ones((3, 4), dtype=bool), 8) == 3 * 3 + 2 * 4 + 2 * 2 * 3
    surface = read_surface(db, read_output(db, build(db, write_study(tmp_path)).surface_id))
    holed = surface.window(slice(0, 9), slice(0, 20), np.random.default_rng(0).random((9, 20)) < 0.9)
    for neighbours in (8, 16, 32):
        assert count_links(holed.open, neighbours) == sum(len(links.source) for links in make_links(holed, neighbours))


def test_a_full_graph_is_refused_before_any_link_is_made_and_either_advice_mends_it(db, tmp_path, monkeypatch):
    study = write_study(tmp_path, IN_FULL)
    monkeypatch.setattr(graph_size, "MAX_LINKS", 30_000)
    with monkeypatch.context() as patch, pytest.raises(InputError, match=r"Set terrain\.corridors to true") as raised:
        patch.delattr(graph, "make_links")
        build(db, study)
    [cell_km] = re.findall(r"cell_km to ([\d.]+) or more", str(raised.value))
    assert build(db, study, {"terrain.cell_km": float(cell_km)})
    assert build(db, study, {"terrain.corridors": True})


def test_the_spurs_count_too(db, tmp_path, monkeypatch):
    study = write_study(tmp_path)
    build(db, study)
    [(links,)] = db.execute("select count(*) from stage.graph")
    monkeypatch.setattr(graph_size, "MAX_LINKS", links)
    with pytest.raises(InputError, match=f"pgRouting can load {links:,}"):
        build(db, study, {"terrain.straighten": False})


@pytest.mark.parametrize(("limit", "graphs"), [(500, 0), (4000, 1)], ids=["coarse", "corridor"])
def test_the_graphs_of_corridors_are_checked(db, tmp_path, monkeypatch, limit, graphs):
    monkeypatch.setattr(graph_size, "MAX_LINKS", limit)
    with pytest.raises(InputError, match=r"Set terrain\.cell_km to 20 or more"):
        build(db, write_study(tmp_path, IN_FULL | {"terrain.corridors": True}))
    assert db.execute("select from stage.outputs where stage = 'graph'").rowcount == graphs


def test_too_many_berths_are_refused(db, tmp_path, monkeypatch):
    monkeypatch.setattr(ports, "MAX_BERTHS", 1)
    listed = [{"name": name, "longitude": x, "latitude": 1} for name, x in (("west", 1), ("east", 3))]
    with pytest.raises(InputError, match="Ships would call at 2 ports and sinks; the limit is 1"):
        build(db, write_study(tmp_path, {"ships.ports": listed}))
