"""The layers of a GIS file, by name."""

import re
from pathlib import Path
from typing import NamedTuple

import pyogrio

from infraccs.readers.formats import geojson


class Layer(NamedTuple):
    source: Path | bytes
    position: int
    kind: str | None
    """The kind of its geometry; None for a plain table."""


def layers_of(path: Path) -> dict[str, Layer]:
    if path.suffix.lower() not in geojson.SUFFIXES:
        file = path.absolute()
        return {name: Layer(file, at, kind) for at, (name, kind) in enumerate(pyogrio.list_layers(file))}
    found: dict[str, Layer] = {}
    for document in geojson.documents(path):
        inside = pyogrio.list_layers(document.utf8)
        for at, (own, kind) in enumerate(inside):
            # An unnamed layer has its file's name, for which a file in memory has a random one.
            name = path.stem if re.fullmatch(r"pyogrio_[0-9a-f]{32}", own) else own
            if document.name:
                name = f"{document.name}.{own}" if len(inside) > 1 else document.name
            if name in found:
                name = f"{name} ({len(found) + 1})"
            found[name] = Layer(document.utf8, at, kind if document.has_shapes else None)
    return found
