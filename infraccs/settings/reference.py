"""Writes the reference of the study file from the schema, so that the two cannot drift apart."""

import json
from inspect import cleandoc

from pydantic.fields import FieldInfo

from infraccs.settings.schema import Settings, listed_section, subsection, walk
from infraccs.settings.section import Section
from infraccs.settings.tables import ProjectColumns, ProjectFile, YearlyColumns, YearlyFile

_INTRODUCTION = """\
<!-- Written by scripts/write_reference.py from infraccs/settings. Edit those, not this page. -->
# The study file

A study is a TOML file. It needs the years, the sources, the sinks and what is captured; every other key has a
default. File names are relative to the study file, and [Input files](inputs.md) describes what they hold.

```toml
years = [2030, 2040, 2050]
sources.file = "emitters.csv"
sinks.file = "stores.csv"
capture.total_mtpa = [5, 20, 40]
capture.whole_plants = true
clustering.max_rms_km = 0
hydraulics.enabled = true

[scenarios.central]

[scenarios.at_sea]
storage.exclude = ["onshore"]
```

The last three keys above the scenarios give the usual way to plan: the total goes to
[whole plants](method/nodes.md#whole-plants), every site is a node, and [the pipes are real](hydraulics.md).
Without them, a study follows [the paper](europe.md), with clusters of sites and a cost that is linear in the capacity.

## Scenarios and `--set`

Each `[scenarios.NAME]` table is the study with some keys changed, any but `name`. An empty one is the study as
written, and a file without scenarios has one called `base`. All are run unless `--scenario NAME` chooses.

`--set KEY=VALUE` changes a key in every scenario that is run, and wins over the file. The value is read as TOML,
or else as plain text.

```sh
infraccs run study.toml --scenario at_sea --set finance.discount_rate=0.05 --set 'region.countries=["NL", "DE"]'
```

- A list replaces the inherited list. A table by year or by country changes only what it names.
- One key in a list of tables is set by the table's number, from 1, or by its `name`, as in
  `--set limits.1.at_most=500` or `--set limits.budget.at_most=500`.
- Naming one of `capture.by_country`, `capture.by_site` and `capture.total_mtpa` replaces the inherited way of saying
  what is captured. So does naming `capture.target_mtpa` or `capture.price_per_t`, but these two keep each other.
  `capture.baseline` leaves with `capture.total_mtpa`.
- The value `"none"` takes back a key whose default is unset, as in `--set pipelines.cross_border_from=none`.
  Under `columns`, where no header is inherited, it says that the file has no such column.
- An unknown key is an error. All scenarios are checked, chosen or not.
"""

_WITH_KEYS = """\
## Keys of yearly tables and projects

`capture.by_country`, `capture.by_site`, `capture.baseline`, `capture.target_mtpa`, `storage.injectivity` and
`capture.projects` each take a file's name, or a table with the name and the keys below.

```toml
capture.by_country = {file = "targets.csv", unit = "kt", columns.country = "Land"}
```

A scenario or `--set` can add one key, as in `--set capture.by_country.unit=kt`. A file's name alone replaces the
inherited table with all its keys.
"""


def reference() -> str:
    """The text of docs/study.md."""
    parts = [_INTRODUCTION, f"## Top level\n\n{_table(Settings)}"]
    for key, field in walk():
        if section := subsection(field):
            parts.append(f"## `[{key}]`\n\n{cleandoc(section.__doc__ or '')}\n\n{_table(section)}")
        elif section := listed_section(field):
            parts.append(f"## `[[{key}]]`\n\n{cleandoc(section.__doc__ or '')}\n\n{_table(section)}")
            for name, inner_field in section.model_fields.items():
                if inner := subsection(inner_field):
                    parts.append(f"Under `{name}`:\n\n{_table(inner)}")
    parts.append(_WITH_KEYS)
    for title, file, columns in (
        ("Yearly tables", YearlyFile, YearlyColumns),
        ("Projects", ProjectFile, ProjectColumns),
    ):
        parts.append(f"### {title}\n\n{_table(file)}\nUnder `columns`:\n\n{_table(columns)}")
    return "\n".join(parts)


def _table(section: type[Section]) -> str:
    rows = [
        f"| `{field.alias or name}` | {'unset' if (section, name) == (Settings, 'name') else _default(field)} "
        f"| {field.description} |"
        for name, field in section.model_fields.items()
        if not subsection(field)
    ]
    return "\n".join(["| key | default | meaning |", "|---|---|---|", *rows, ""])


def _default(field: FieldInfo) -> str:
    if field.is_required():
        return "**required**"
    return "unset" if field.default is None else f"`{json.dumps(field.default)}`"
