"""Small studies on made-up land or on the packaged map, taken through every stage before the solve."""

import json
from dataclasses import dataclass

import numpy as np
import rasterio
import shapely
from affine import Affine
from pyproj import Geod

from infraccs import pipeline
from infraccs.database.outputs import Stages, read_output
from infraccs.load.study import load_study
from infraccs.settings.study import read_study
from infraccs.terrain.persistence import read_surface

WGS84 = Geod(ellps="WGS84")
# The most by which 32 directions overstate a straight line: midway between 1:0 and 3:1.
WORST_DETOUR = 1 / np.cos(np.arctan(1 / 3) / 2)

STUDY = """
years = [2030, 2040]
sources.file = "sources.csv"
sinks.file = "sinks.csv"
clustering.max_rms_km = 0
capture.total_mtpa = 1
pipelines.cross_border_from = 2040
"""

PIPES = """
select coalesce(a.name, '+') as start, coalesce(b.name, '+') as end, p.*,
    ST_AsBinary(p.geom) as wkb, ST_IsValid(p.geom) as valid,
    ST_Length(p.geom::geography) / 1000 as postgis_km
from model.pipes p
join model.nodes a on (a.problem_id, a.node_id) = (p.problem_id, p.from_node)
join model.nodes b on (b.problem_id, b.node_id) = (p.problem_id, p.to_node)
where p.problem_id = %s
order by p.effective_km
"""


@dataclass
class Prepared:
    pipes: list
    surface: object
    problem_id: int

    @property
    def pairs(self):
        """The sites' names at the ends of each candidate, as in "ab"."""
        return sorted(pair_of(pipe) for pipe in self.pipes)

    def between(self, pair):
        """The candidates between two sites, cheapest first."""
        return [pipe for pipe in self.pipes if pair_of(pipe) == pair]


def pair_of(pipe):
    return "".join(sorted([pipe.start, pipe.end]))


def line_of(pipe):
    return shapely.from_wkb(pipe.wkb)


def geodesic_km(start, end):
    return WGS84.inv(*start[:2], *end[:2])[2] / 1000


def write_raster(path, heights, west, north, step, crs="EPSG:4326", **options):
    rows, columns = heights.shape
    transform = Affine(step, 0, west, 0, -step, north)
    with rasterio.open(path, "w", "GTiff", columns, rows, 1, crs, transform, heights.dtype, **options) as raster:
        raster.write(heights, 1)
    return path


def write_shapes(path, *shapes):
    features = [{"type": "Feature", "properties": {}, "geometry": shape.__geo_interface__} for shape in shapes]
    path.write_text(json.dumps({"type": "FeatureCollection", "features": features}))
    return path.name


def write_lines(path, lines):
    """Each is its points and its properties."""
    features = [
        {"type": "Feature", "properties": properties, "geometry": {"type": "LineString", "coordinates": points}}
        for points, properties in lines
    ]
    path.write_text(json.dumps({"type": "FeatureCollection", "features": features}))
    return path.name


def km_by(db, pipe, aspect):
    query = """select name, length_km from stage.candidate_km k join stage.problems p on p.candidates_id = k.output_id
        where (p.output_id, pipe_id, aspect) = (%s, %s, %s)"""
    return dict(db.execute(query, [pipe.problem_id, pipe.pipe_id, aspect]).fetchall())


def prepare(db, folder, sources, sinks, land=None, heights=None, **settings):
    """Sites are name: (longitude, latitude, country). `land` is country: shape, within 10° of 0°, 0°.

    `heights` gives metres for longitudes and latitudes. Without `land` the packaged map is used. Junctions are off
    unless the settings say otherwise.
    """
    for file, sites, head, tail in (
        ("sources.csv", sources, "emissions_mtpa", "1"),
        ("sinks.csv", sinks, "kind,capacity_mt", "aquifer,1000"),
    ):
        rows = [f"{name},{lon:.12f},{lat:.12f},{country},{tail}" for name, (lon, lat, country) in sites.items()]
        (folder / file).write_text("\n".join([f"id,longitude,latitude,country,{head}", *rows]))
    overrides = {"candidates.junctions": False} | {
        f"{section}.{key}": value for section, keys in settings.items() for key, value in keys.items()
    }
    if land:
        features = [
            {"type": "Feature", "properties": {"iso_a2": code}, "geometry": shape.__geo_interface__}
            for code, shape in land.items()
        ]
        (folder / "land.geojson").write_text(json.dumps({"type": "FeatureCollection", "features": features}))
        lon, lat = np.meshgrid(np.arange(-9.975, 10, 0.05), np.arange(9.975, -10, -0.05))
        write_raster(folder / "heights.tif", (heights(lon, lat) if heights else 0 * lon).astype("f4"), -10, 10, 0.05)
        overrides |= {"region.borders": "land.geojson", "terrain.elevation": "heights.tif"}
    (folder / "study.toml").write_text(STUDY)
    [scenario] = load_study(Stages(db), read_study(folder / "study.toml", overrides={"name": folder.name, **overrides}))
    origin = pipeline.prepare(db, scenario)
    pipes = db.execute(PIPES, [origin.problem_id]).fetchall()
    return Prepared(pipes, read_surface(db, read_output(db, origin.surface_id)), origin.problem_id)
