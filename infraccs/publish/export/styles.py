"""QGIS styles (QML), as the table `layer_styles` from which QGIS takes a layer's default look."""

from xml.etree.ElementTree import Element, SubElement, tostring

from infraccs.model.modes import MODES, families
from infraccs.publish.palette import KINDS, PUMP, SERIES, USES, VALVE

from .tables import Column, Table

GREY = "#8c8c8c"
STYLE_COLUMNS = [
    Column(name, "bool" if name == "useAsDefault" else "text", "")
    for name in (
        *("f_table_catalog", "f_table_schema", "f_table_name", "f_geometry_column", "styleName", "styleQML"),
        *("styleSLD", "useAsDefault", "description", "owner", "ui"),
    )
]

Rule = tuple[str, str, list[Element]]  # label, filter, and the layers of its symbol


def style_table(tables: list[Table]) -> Table:
    rows = [
        ("", "", table.name, "geom", table.name, _style(table), "", True, table.purpose, "", None)
        for table in tables
        if table.shape in ("Point", "LineString")
    ]
    columns = [*STYLE_COLUMNS, Column("update_time", "timestamptz", "")]
    return Table("layer_styles", "Styles for QGIS.", columns, [(*row, None) for row in rows], None, [])


def _style(table: Table) -> str:
    kind, rules = ("marker", _point_rules(table)) if table.shape == "Point" else ("line", _line_rules(table))
    root = Element("qgis", version="3.22.0", styleCategories="Symbology")
    renderer = SubElement(root, "renderer-v2", type="RuleRenderer")
    listed = SubElement(renderer, "rules", key="root")
    symbols = SubElement(renderer, "symbols")
    for k, (label, condition, layers) in enumerate(rules):
        SubElement(listed, "rule", key=f"rule{k}", symbol=str(k), label=label, filter=condition)
        symbols.append(_symbol(kind, str(k), layers))
    return tostring(root, encoding="unicode")


def _line_rules(table: Table) -> list[Rule]:
    width = f"0.3 + 2.2 * {_share(table, 'capacity_mtpa')}"
    if "capacity_mtpa" not in table.names:
        return [(table.name, "", [_line(GREY, None)])]
    rules: list[Rule] = []
    found = {row[table.names.index("mode")] for row in table.rows} if "mode" in table.names else set()
    for family in families():
        names = [mode.name for mode in MODES.values() if mode.family == family]
        if family.colour and found.intersection(names):
            rules.append((family.label, _has_mode(names), [_line(family.colour, width, "dash")]))
    by_use = [_has_mode([mode.name for mode in MODES.values() if not mode.family.colour])] if rules else []
    if "utilisation" not in table.names:
        return [(table.name, "".join(by_use), [_line(SERIES[0], width)]), *rules]
    for k, use in enumerate(USES):
        limits = [*by_use, f'coalesce("utilisation", 0) >= {use.min_utilisation}']
        limits += [f'coalesce("utilisation", 0) < {above.min_utilisation}' for above in USES[k + 1 : k + 2]]
        arrow = _marker(use.colour, "filled_arrowhead", f'if("utilisation" > 0, 2.4 + 2 * ({width}), 0)')
        arrows = _layer("MarkerLine", {"placement": "centralpoint", "rotate": "1"}, {})
        arrows.append(_symbol("marker", f"@{len(rules)}@1", [arrow]))
        rules.append((use.label, " AND ".join(limits), [_line(use.colour, width), arrows]))
    return rules


def _has_mode(names: list[str]) -> str:
    listed = ", ".join(f"'{name}'" for name in names)
    return f'"mode" IN ({listed})'


def _point_rules(table: Table) -> list[Rule]:
    if table.name == "pumps":
        return [(PUMP.label, "", [_marker(PUMP.colour, PUMP.shape, f"2 + 3 * {_share(table, 'power_mw')}")])]
    if table.name == "valves":
        return [(VALVE.label, "", [_marker(VALVE.colour, VALVE.shape, None)])]
    if table.name == "pressures":
        return [("Pressure", "", [_marker(SERIES[0], "circle", f"4 * {_share(table, 'pressure_bar')}")])]
    rules: list[Rule] = []
    if "kind" in table.names:
        for name, kind in KINDS.items():
            size = f"1.4 + 5 * {_share(table, 'emissions_mtpa' if name == 'source' else 'capacity_mt')}"
            rules.append((kind.label, f"\"kind\" = '{name}'", [_marker(kind.colour, kind.shape, size)]))
    return [*rules, ("Other", "ELSE", [_marker(GREY, "circle", None)])]


def _share(table: Table, column: str) -> str:
    """An expression from 0 to 1: the square root of the value over the largest."""
    if column not in table.names:
        return "0"
    k = table.names.index(column)
    largest = max((row[k] or 0 for row in table.rows), default=0)
    return f'sqrt(coalesce("{column}", 0) / {largest:g})' if largest > 0 else "0"


def _line(colour: str, width: str | None, style: str = "solid") -> Element:
    options = {"line_color": _rgba(colour), "line_width": "0.25", "capstyle": "round", "joinstyle": "round"}
    return _layer("SimpleLine", options | {"line_style": style}, {"outlineWidth": width} if width else {})


def _marker(colour: str, shape: str, size: str | None) -> Element:
    options = {"name": shape, "color": _rgba(colour), "outline_color": _rgba("#ffffff"), "size": "2"}
    return _layer("SimpleMarker", options, {"size": size} if size else {})


def _symbol(kind: str, name: str, layers: list[Element]) -> Element:
    symbol = Element("symbol", type=kind, name=name, alpha="1")
    symbol.extend(layers)
    return symbol


def _layer(kind: str, options: dict[str, str], expressions: dict[str, str]) -> Element:
    """Sizes are in mm. `expressions` work out a property for each feature."""
    layer = Element("layer", {"class": kind, "enabled": "1", "pass": "0"})
    fixed = SubElement(layer, "Option", type="Map")
    for name, value in options.items():
        SubElement(fixed, "Option", type="QString", name=name, value=value)
    collection = SubElement(SubElement(layer, "data_defined_properties"), "Option", type="Map")
    SubElement(collection, "Option", type="QString", name="type", value="collection")
    properties = SubElement(collection, "Option", type="Map", name="properties")
    for name, expression in expressions.items():
        defined = SubElement(properties, "Option", type="Map", name=name)
        SubElement(defined, "Option", type="bool", name="active", value="true")
        SubElement(defined, "Option", type="QString", name="expression", value=expression)
        SubElement(defined, "Option", type="int", name="type", value="3")  # QGIS's code for an expression
    return layer


def _rgba(colour: str) -> str:
    return ",".join(map(str, (*bytes.fromhex(colour[1:]), 255)))
