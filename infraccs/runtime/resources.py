"""Where the files that ship with the program are, in a checkout and in an installed wheel alike."""

from pathlib import Path

_PACKAGE = Path(__file__).parents[1]
_ROOT = _PACKAGE / "_bundled" if (_PACKAGE / "_bundled").is_dir() else _PACKAGE.parent

DEFINITIONS = _ROOT / "db"
MIGRATIONS = _ROOT / "migrations"
READY_QUERIES = _ROOT / "sql"
BASE_MAP_BORDERS = _PACKAGE / "data" / "basemap" / "countries.zip"
BASE_MAP_ELEVATION = _PACKAGE / "data" / "basemap" / "elevation.tif"
DEMO_STUDY = _PACKAGE / "data" / "demo" / "study.toml"
STARTER = _PACKAGE / "data" / "starter"
