"""Writes docs/views.md from the comments in the database in use. Run it after changing a view or a ready query."""

import re
from itertools import groupby
from pathlib import Path

from infraccs.database.connection import Database, connect
from infraccs.results.queries import questions

PAGE = Path(__file__).parents[1] / "docs" / "views.md"

COLUMNS = """
select
    c.relname as view, obj_description(c.oid, 'pg_class') as purpose,
    a.attname as name, format_type(a.atttypid, null) as type, col_description(c.oid, a.attnum) as meaning
from pg_class c
join pg_attribute a on a.attrelid = c.oid and a.attnum > 0
where c.relnamespace = 'report'::regnamespace and c.relkind = 'v' and c.relname !~ '^current_'
order by c.relname <> 'runs', c.relname, a.attnum
"""

FUNCTIONS = """
select proname, pg_get_function_arguments(oid), pg_get_function_result(oid), obj_description(oid, 'pg_proc')
from pg_proc where pronamespace = 'report'::regnamespace order by 1
"""

EVERYWHERE = {"run_id", "fid", *(at + axis for at in ("", "start_", "end_") for axis in ("longitude", "latitude"))}

OPENING = """\
<!-- Written by scripts/write_views.py from the comments in db/ and sql/. Edit those, not this page. -->
# The report views

Results are read from the views in the schema `report`, with [`infraccs sql`](commands.md#infraccs-sql) or any
PostgreSQL client. They hold every stored run. Each view has the column `run_id`, listed once below; join
`report.runs` on it to choose a study, a scenario or the latest version.

```sql
select r.scenario, y.year, y.pipeline_km, y.cumulative_investment
from report.runs r join report.years y using (run_id)
where r.study = 'north_sea' and r.is_current
order by 1, 2;
```

Money is in millions of the run's currency. Ids of nodes and pipes hold within one run, so join on `run_id` too.

Each view with `geom` also has `fid`, its unique integer key, and `longitude` and `latitude`: the point, or the middle
of the line. `candidates`, `builds` and `flows` add `start_longitude`, `start_latitude`, `end_longitude` and
`end_latitude`.

`current_runs`, `current_years`, `current_country_years`, `current_sites`, `current_nodes`, `current_builds`,
`current_flows`, `current_costs` and `current_limits` hold only the latest version of each scenario, and add `study` and
`scenario`. They suit [dashboards and maps](clients.md).

## Ready queries

`infraccs sql NAME` runs one of the files in `sql/`.

| name | answers |
|---|---|"""


def page(db: Database) -> str:
    lines = [OPENING]
    lines += [_row(f"`{name}`", question) for name, question in questions().items()]
    for (view, purpose), columns in groupby(db.execute(COLUMNS), lambda column: (column.view, column.purpose)):
        lines += ["", f"## `report.{view}`", "", _described(view, purpose), ""]
        lines += ["| column | type | meaning |", "|---|---|---|"]
        lines += [
            _row(f"`{column.name}`", column.type, _described(f"{view}.{column.name}", column.meaning))
            for column in columns
            if column.name not in EVERYWHERE or view == "runs"
        ]
    lines += ["", "## Functions", "", "Select from these as from a view: `select * from report.compare_routes(4, 7)`."]
    for name, arguments, result, purpose in db.execute(FUNCTIONS):
        call = re.sub(r" (integer|text|bigint|double precision)", "", arguments).replace(" DEFAULT ", " = ")
        columns = re.findall(r"(?:\(|, )(\w+) ", result)
        gives = f" Columns: `{', '.join(columns)}`." if columns else ""
        lines += ["", f"### `report.{name}({call})`", "", _described(name, purpose) + gives]
    return "\n".join(lines) + "\n"


def _described(name: str, comment: str | None) -> str:
    if not comment:
        raise ValueError(f"report.{name} has no comment. Give it one in db/.")
    return comment


def _row(*cells: str) -> str:
    return "| " + " | ".join(cell.replace("|", r"\|") for cell in cells) + " |"


if __name__ == "__main__":
    with connect() as db:
        PAGE.write_text(page(db), encoding="utf-8", newline="\n")
