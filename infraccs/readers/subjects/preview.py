"""A file of sites as it is understood, without a study or a database."""

import logging
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from infraccs.errors import InputError
from infraccs.messages.faults import Faults, explain
from infraccs.readers.subjects.sites import Sink, Source, read_sinks, read_sources
from infraccs.readers.tables import atlas
from infraccs.readers.tables.selection import check_sectors
from infraccs.settings.schema import Sinks, Sources
from infraccs.settings.tables import is_none

log = logging.getLogger(__name__)


def preview(section: str, path: Path, keys: Mapping[str, Any]) -> tuple[list[str], list[tuple[Any, ...]]]:
    """Column names and rows. `keys` are dotted study keys, with or without the section in front."""
    settings = _settings(section, path, keys)
    sites: Sequence[Source | Sink]
    if isinstance(settings, Sources):
        sites = _of_sectors(path, read_sources(path, settings.columns, settings), settings.sectors)
        kind = "sector"
        quantity = "emissions_mtpa"
    else:
        sites = read_sinks(path, settings.columns, settings)
        kind = "kind"
        quantity = "capacity_mt"
    from_map = iter(atlas.nearest_countries([(site.longitude, site.latitude) for site in sites if not site.country]))
    placed = [site._replace(country=site.country or next(from_map)) for site in sites]
    rest = ["country", "longitude", "latitude", quantity]
    if any(site.group for site in sites):
        rest.append("group")
    rows = [tuple(getattr(site, field) for field in ("site_id", "name", kind, *rest)) for site in placed]
    return ["id", "name", "kind", *rest], rows


def _of_sectors(path: Path, sources: list[Source], sectors: list[str] | None) -> list[Source]:
    if not sectors:
        return sources
    present = {source.sector for source in sources if source.sector}
    wanted = {sector.casefold(): sector for sector in sectors}
    spelt = [name for name in sorted(present) if name.casefold() in wanted]
    unknown = [sector for key, sector in wanted.items() if key not in map(str.casefold, spelt)]
    try:
        check_sectors(path, spelt + unknown, present)
    except InputError as error:
        if not spelt:
            raise
        log.warning("%s", error)
    return [source for source in sources if source.sector in spelt]


def _settings(section: str, path: Path, keys: Mapping[str, Any]) -> Sources | Sinks:
    given: dict[str, Any] = {}
    for key, value in keys.items():
        name, dot, inner = key.removeprefix(f"{section}.").partition(".")
        if not dot and is_none(value):  # takes a key back, as in a study
            given.pop(name, None)
            continue
        earlier = given.get(name)
        given[name] = (earlier if isinstance(earlier, dict) else {}) | {inner: value} if dot else value
    try:
        return (Sources if section == "sources" else Sinks).model_validate(given | {"file": str(path)})
    except ValidationError as invalid:
        faults = Faults(path)
        for error in invalid.errors():
            faults.add(f"--set {'.'.join(map(str, (section, *error['loc'])))}", explain(error))
        faults.raise_if_any()
        raise
