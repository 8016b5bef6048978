"""Tiny studies and networks, on a made-up map at the equator, where lengths are easy to work out by hand.

Flat land from 1°S to 1°N: Austria from 0° to 2°E, Belgium from 2° to 4°E and Czechia from 4° to 6°E. All else is sea.
"""

import json
from pathlib import Path

import numpy as np
import rasterio
from affine import Affine

from infraccs.database.outputs import Stages
from infraccs.load.study import load_study
from infraccs.pipeline import prepare
from infraccs.settings.study import read_study

KM_PER_DEGREE = 111.3195  # along the equator of WGS 84

SOURCES = """id,name,sector,emissions_mtpa,longitude,latitude
steel,Steelworks,Steel,6,0.5,0
cement,Cement works,Cement,2,1.5,0
power,Power station,Power,4,2.5,0
"""
SINKS = """id,name,kind,capacity_mt,longitude,latitude
deep,Deep sandstone,aquifer,914,3.5,0
"""
SETTINGS = {
    "name": "tiny",
    "years": [2030, 2040],
    "region.bounds": [-1, -1.5, 7, 1.5],
    "region.borders": "borders.geojson",
    "terrain.elevation": "elevation.tif",
    "terrain.cell_km": 40,
    "sources.file": "sources.csv",
    "sinks.file": "sinks.csv",
    "clustering.max_rms_km": 0,
    "capture.total_mtpa": [6, 12],
    "solver.gap": 0,
}
WHOLE_CHAIN = {
    "capture.total_mtpa": None,
    "capture.target_mtpa": [6, 12],
    "storage.capital_cost": 10,
    "pipelines.existing": [{"points": [[2.5, 0], [3.5, 0]], "capacity_mtpa": 1}],
    "limits": [{"of": "pipeline_km", "at_most": 10_000}],
}
PLAIN = {"solver.method": "plain"}  # spares a new process the loading of the kernels, where the method does not matter


def write_study(folder, settings=None, **tables):
    """The path of a new study file. `settings` go by dotted key, and None unsets; `sinks="…"` writes sinks.csv."""
    folder = Path(folder)
    folder.mkdir(parents=True, exist_ok=True)
    for name, text in ({"sources": SOURCES, "sinks": SINKS} | tables).items():
        (folder / f"{name}.csv").write_text(text, encoding="utf-8")
    _write_map(folder)
    keys = {key: value for key, value in (SETTINGS | (settings or {})).items() if value is not None}
    lines = [f"{key} = {_toml(value)}\n" for key, value in keys.items()]
    (folder / "study.toml").write_text("".join(lines), encoding="utf-8")
    return folder / "study.toml"


def _toml(value):
    if isinstance(value, dict):
        return "{" + ", ".join(f"{_toml(key)} = {_toml(item)}" for key, item in value.items()) + "}"
    return f"[{', '.join(map(_toml, value))}]" if isinstance(value, list) else json.dumps(value, ensure_ascii=False)


def _write_map(folder):
    features = [
        {
            "type": "Feature",
            "properties": {"iso_a2": code},
            "geometry": {"type": "Polygon", "coordinates": [[[x, -1], [x + 2, -1], [x + 2, 1], [x, 1], [x, -1]]]},
        }
        for code, x in (("AT", 0), ("BE", 2), ("CZ", 4))
    ]
    (folder / "borders.geojson").write_text(json.dumps({"type": "FeatureCollection", "features": features}))
    write_elevation(folder, np.full((40, 40), 10))


def write_elevation(folder, heights_m):
    """In cells of a degree, from 20°N and 20°W."""
    shape = {"width": 40, "height": 40, "count": 1, "dtype": "int16", "transform": Affine(1, 0, -20, 0, -1, 20)}
    with rasterio.open(folder / "elevation.tif", "w", driver="GTiff", crs="EPSG:4326", **shape) as raster:
        raster.write(heights_m[None].astype("int16"))


def write_hilly_study(folder, settings=None):
    """With hydraulics. The steelworks and the store lie on mountains, and a further store in 3,000 m of water."""
    keys = {"hydraulics.enabled": True, "region.bounds": [-1, -1.5, 7, 3], "candidates.junctions": False}
    keys["hydraulics.max_velocity_m_s"] = 2  # so that friction cannot take the place of a valve on the way down
    study = write_study(folder, keys | PLAIN | (settings or {}), sinks=SINKS + "abyss,Abyss,aquifer,914,1.5,2.5\n")
    heights_m = np.full((40, 40), 10)
    heights_m[:, [20, 23]] = 3000
    heights_m[:19] = -3000
    write_elevation(folder, heights_m)
    return study


def load(db, study, overrides=None, discard_edits=False):
    """Loads a study file and gives its first scenario."""
    return load_study(Stages(db), read_study(study, (), overrides), discard_edits)[0]


def build(db, study, overrides=None):
    """All the stages before the solve. The `model` views then hold the problem under the answer's `problem_id`."""
    return prepare(db, load(db, study, overrides))


def node(id_, capture=(0, 0), injectivity=0, capacity=0, country="AT", longitude=0):
    kind = "aquifer" if capacity else "source" if any(capture) else "junction"
    place = {"country": country, "longitude": longitude, "latitude": 0}
    rates = {"capture_mtpa": list(capture), "injectivity_mtpa": injectivity, "capacity_mt": capacity}
    return {"id": id_, "kind": kind, **place, **rates}


def pipe(id_, start, end, km=100, effective_km=None, first_year=2030):
    lengths = {"length_km": km, "effective_km": effective_km or km}
    return {"id": id_, "from": start, "to": end, **lengths, "first_year": first_year}


def write_network(path, **keys):
    """Unless `keys` say otherwise: one pipe of 5 Mt/y, laid in 2030 for (0.5 + 0.02 × 5) × 140 = 84 million."""
    network = {
        "years": [2030, 2040],
        "reference_year": 2030,
        "tail_years": 10,
        "discount_rate": 0.05,
        "fixed_cost_per_km": 0.5,
        "capacity_cost_per_km": 0.02,
        "nodes": [node(1, capture=(2, 5)), node(2, injectivity=6, capacity=200, longitude=1)],
        "pipes": [pipe(7, 1, 2, km=70, effective_km=140)],
    }
    path.write_text(json.dumps(network | keys), encoding="utf-8")
    return path


def corridor_layer(folder):
    """The setting for a layer, without effect on cost, along the equator."""
    (Path(folder) / "corridor.json").write_text('{"type": "LineString", "coordinates": [[0, 0], [6, 0]]}')
    return {"terrain.layers": [{"file": "corridor.json", "factor": 1, "buffer_km": 20}]}
