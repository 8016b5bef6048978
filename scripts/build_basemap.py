"""Build the packaged base map: countries from Natural Earth, heights and sea depths from ETOPO5.

Needs npm and Debian's ferret-datasets. infraccs/data/basemap/CREDITS.md describes the result.
"""

import argparse
import hashlib
import json
import shutil
import subprocess
import tarfile
import tempfile
import zipfile
from collections import defaultdict
from pathlib import Path
from typing import Any

import numpy as np
import pycountry
import pyogrio.raw
import rasterio
import shapely
from rasterio.transform import Affine
from scipy.io import netcdf_file
from shapely.affinity import translate

BASEMAP = Path(__file__).resolve().parents[1] / "infraccs" / "data" / "basemap"
BUDGET_BYTES = 8_000_000

ATLAS_PACKAGE = "world-atlas@2.0.2"
ATLAS_SHA256 = "032e7765f2ce00edaeafec23ff22bc3b77e42987c257da944cc585b452c05b97"
ETOPO5 = Path("/usr/share/ferret-vis/data/etopo5.cdf")
ETOPO5_SHA256 = "1455d5e5feebd183d0bef5538a750ca8a44801e1503f964df900831c224459ce"

# A power of two leaves most bytes of each coordinate zero, which zips well. It is finer than the atlas's own grid.
GRID_DEG = 2.0**-11
SHELF_EDGE_M = -200
DEEP_STEP_M = 50

# Areas without an ISO 3166 number join a country, since a study could not otherwise allow pipes across them.
# None leaves out a disputed reef, which then counts as sea.
UNNUMBERED: dict[str, str | None] = {
    "Akrotiri": "CY",
    "Baikonur": "KZ",
    "Bajo Nuevo Bank": None,
    "Clipperton I.": "FR",
    "Coral Sea Is.": "AU",
    "Cyprus U.N. Buffer Zone": "CY",
    "Dhekelia": "CY",
    "Indian Ocean Ter.": "AU",
    "Kosovo": "XK",
    "N. Cyprus": "CY",
    "Scarborough Reef": None,
    "Serranilla Bank": None,
    "Siachen Glacier": "IN",
    "Somaliland": "SO",
    "Spratly Is.": None,
    "USNB Guantanamo Bay": "CU",
}


def verify(path: Path, sha256: str) -> None:
    if hashlib.sha256(path.read_bytes()).hexdigest() != sha256:
        raise SystemExit(f"{path} is not the pinned file (SHA-256 {sha256}). Check it, then update the pin.")


def fetch_atlas() -> dict[str, Any]:
    """The 1:10 million countries, as TopoJSON."""
    if shutil.which("npm") is None:
        raise SystemExit(f"npm is needed to fetch {ATLAS_PACKAGE}. On Debian: apt install npm")
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run(["npm", "pack", "--loglevel=error", ATLAS_PACKAGE], cwd=folder, check=True)
        [tarball] = Path(folder).glob("*.tgz")
        verify(tarball, ATLAS_SHA256)
        with tarfile.open(tarball) as archive:
            return json.load(archive.extractfile("package/countries-10m.json"))


def decode_arcs(atlas: dict[str, Any]) -> list[np.ndarray]:
    """TopoJSON's delta-coded integers as longitudes and latitudes."""
    scale, origin = atlas["transform"]["scale"], atlas["transform"]["translate"]
    return [np.round((np.cumsum(arc, axis=0) * scale + origin) / GRID_DEG) * GRID_DEG for arc in atlas["arcs"]]


def ring_area(ring: list[int], arcs: list[np.ndarray]) -> shapely.Geometry:
    """What a ring on the sphere encloses, cut at the 180th meridian."""
    points = np.vstack([arcs[index] if index >= 0 else arcs[~index][::-1] for index in ring])
    if len(points) < 4:  # the atlas has rounded the smallest areas to a point or a line
        return shapely.Polygon()
    points[:, 0] = np.unwrap(points[:, 0], period=360)
    if points[0, 0] != points[-1, 0]:  # only Antarctica's coast goes all the way round
        points = np.vstack([points, [points[-1, 0], -90], [points[0, 0], -90]])
    area = shapely.make_valid(shapely.Polygon(points), method="structure", keep_collapsed=False)
    world = shapely.box(-180, -90, 180, 90)
    pieces = shapely.get_parts([translate(area, turn) & world for turn in (-360, 0, 360)])
    return shapely.union_all([piece for piece in pieces if piece.area > 0])


def feature_areas(feature: dict[str, Any], arcs: list[np.ndarray]) -> list[shapely.Geometry]:
    areas = []
    for rings in feature["arcs"] if feature["type"] == "MultiPolygon" else [feature["arcs"]]:
        shell, *holes = (ring_area(ring, arcs) for ring in rings)
        areas.append(shell - shapely.union_all(holes))
    return [area for area in areas if not area.is_empty]


def country_code(feature: dict[str, Any]) -> str | None:
    if "id" in feature:
        return pycountry.countries.get(numeric=feature["id"]).alpha_2
    return UNNUMBERED[feature["properties"]["name"]]


def country_name(code: str) -> str:
    if code == "XK":
        return "Kosovo"
    country = pycountry.countries.get(alpha_2=code)
    return getattr(country, "common_name", country.name)


def country_shapes(atlas: dict[str, Any]) -> dict[str, shapely.MultiPolygon]:
    arcs = decode_arcs(atlas)
    areas: dict[str, list[shapely.Geometry]] = defaultdict(list)
    for feature in atlas["objects"]["countries"]["geometries"]:
        if code := country_code(feature):
            areas[code] += feature_areas(feature, arcs)
    return {
        code: shapely.multipolygons(shapely.get_parts(shapely.union_all(parts))).normalize()
        for code, parts in sorted(areas.items())
        if parts
    }


def write_countries(shapes: dict[str, shapely.MultiPolygon], path: Path) -> None:
    """Zipped FlatGeobuf: it holds no date, keeps MultiPolygons as such and is read from the zip in one pass.

    infraccs/geo/basemap.py relies on this layout.
    """
    with tempfile.TemporaryDirectory() as folder:
        layer = Path(folder) / "countries.fgb"
        pyogrio.raw.write(
            layer,
            geometry=shapely.to_wkb(list(shapes.values())),
            field_data=[np.array(list(shapes), object), np.array([country_name(code) for code in shapes], object)],
            fields=["iso_a2", "name"],
            geometry_type="MultiPolygon",
            crs="EPSG:4326",
            layer_options={"SPATIAL_INDEX": "NO"},
        )
        entry = zipfile.ZipInfo(layer.name)  # dated 1980, so that a rebuild gives the same bytes
        entry.external_attr = 0o644 << 16
        with zipfile.ZipFile(path, "w") as archive:
            archive.writestr(entry, layer.read_bytes(), zipfile.ZIP_DEFLATED)


def read_etopo5(path: Path) -> np.ndarray:
    """Metres at every 5 arc minutes, from 90° N to 90° S and from 180° W to 180° E, all ends included."""
    if not path.is_file():
        raise SystemExit(f"{path} is missing. Run 'apt install ferret-datasets', or give --etopo5.")
    verify(path, ETOPO5_SHA256)
    # The file's own longitudes drift (the last is 359.92, not 359.9167), so place the columns by their number.
    with netcdf_file(path, mmap=False) as dataset:
        from_greenwich_m = dataset.variables["ROSE"][::-1]
    half = from_greenwich_m.shape[1] // 2
    return np.hstack([from_greenwich_m[:, half:], from_greenwich_m[:, : half + 1]])


def write_elevation(elevation_m: np.ndarray, path: Path) -> None:
    rounded_m = np.where(elevation_m < SHELF_EDGE_M, np.round(elevation_m / DEEP_STEP_M) * DEEP_STEP_M, elevation_m)
    height, width = rounded_m.shape
    cell_deg = 360 / (width - 1)
    with rasterio.open(
        path,
        "w",
        driver="GTiff",
        width=width,
        height=height,
        count=1,
        dtype="int16",
        crs="EPSG:4326",
        # ETOPO5's values lie on the grid lines, so each is the centre of a cell.
        transform=Affine(cell_deg, 0, -180 - cell_deg / 2, 0, -cell_deg, 90 + cell_deg / 2),
        tiled=True,
        compress="deflate",
        predictor=2,
        zlevel=9,
    ) as raster:
        raster.units = ("metre",)
        raster.write(rounded_m.astype(np.int16), 1)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--etopo5", type=Path, default=ETOPO5, help="ETOPO5 as NetCDF (default: %(default)s)")
    parser.add_argument("--out", type=Path, default=BASEMAP, help="folder to write (default: the package's)")
    arguments = parser.parse_args()
    arguments.out.mkdir(parents=True, exist_ok=True)
    write_elevation(read_etopo5(arguments.etopo5), arguments.out / "elevation.tif")
    write_countries(country_shapes(fetch_atlas()), arguments.out / "countries.zip")
    size_bytes = sum(path.stat().st_size for path in arguments.out.iterdir())
    if size_bytes >= BUDGET_BYTES:
        raise SystemExit(f"The base map takes {size_bytes:,} bytes, over its {BUDGET_BYTES:,}. Raise DEEP_STEP_M.")
    print(f"Wrote {size_bytes:,} bytes to {arguments.out}")


if __name__ == "__main__":
    main()
