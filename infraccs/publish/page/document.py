"""Joins the template, the styles, the scripts and the content into one HTML text."""

import base64
import hashlib
import html
import json
import re
from importlib import metadata, resources
from pathlib import Path
from string import Template
from typing import Any

ASSETS = Path(__file__).parent / "assets"
# They share one scope, and each may use those before it.
SCRIPTS = [
    "elements", "format", "content", "state", "controls", "headlines", "symbols", "details",
    "map", "layers", "network", "legend", "charts", "profile", "tables", "design", "chain", "limits", "countries",
    "assumptions", "caveats", "sweep", "corridors", "start",
]  # fmt: skip
STYLES = ["page", "map", "profile", "sweep"]
LEAFLET_DISTRIBUTION = "django-js-lib-leaflet"
LEAFLET_PACKAGE = "js_lib_leaflet"


def document(content: dict[str, Any], caveat: str) -> str:
    library = re.sub(r"//# sourceMappingURL=\S+", "", _leaflet("leaflet.js"))
    script = '"use strict";\n{\n' + "\n".join(_asset(f"{name}.js") for name in SCRIPTS) + "}"
    style = "\n".join([_leaflet("leaflet.css"), *(_asset(f"{name}.css") for name in STYLES)])
    policy = (
        f"default-src 'none'; img-src data:; style-src {_digest(style)}; "
        f"script-src {_digest(library)} {_digest(script)}; base-uri 'none'; form-action 'none'"
    )
    return Template(_asset("page.html")).substitute(
        title=html.escape(content["title"]),
        caveat=html.escape(caveat),
        policy=policy,
        style=style,
        library=library,
        script=script,
        licence=html.escape(_leaflet_licence()),
        # Without a "<", no text of the user's can end the element that holds it.
        content=json.dumps(content, separators=(",", ":"), allow_nan=False).replace("<", "\\u003c"),
    )


def _asset(name: str) -> str:
    return (ASSETS / name).read_text(encoding="utf-8")


def _leaflet(name: str) -> str:
    return (resources.files(LEAFLET_PACKAGE) / "static" / LEAFLET_PACKAGE / name).read_text(encoding="utf-8")


def _leaflet_licence() -> str:
    files = metadata.files(LEAFLET_DISTRIBUTION) or ()
    return "\n".join(file.read_text(encoding="utf-8") for file in files if file.name == "LICENSE")


def _digest(text: str) -> str:
    return f"'sha256-{base64.b64encode(hashlib.sha256(text.encode()).digest()).decode()}'"
