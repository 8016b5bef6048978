"""The public surface, as lines of text. A line that a release has must be there in every later one.

So each line states one promise, and adding to the product only adds lines. What may not grow, such as the list of a
function's required parameters, is one line as a whole.
"""

import dataclasses
import inspect
import json
import re
from enum import EnumType
from pathlib import Path
from typing import get_type_hints

from typer.main import get_command

import infraccs
from infraccs.cli import app
from infraccs.results.queries import questions, statement_for
from infraccs.runtime import resources
from infraccs.settings.schema import Settings

EDITABLE_TABLES = ["sources", "sinks", "projects", "country_capture", "site_capture", "site_injectivity"]

COLUMNS = """
select c.oid::regclass::text, a.attnum, a.attname, format_type(a.atttypid, null),
    a.attnotnull and not a.atthasdef and a.attidentity = ''
from pg_class c
join pg_attribute a on a.attrelid = c.oid and a.attnum > 0 and not a.attisdropped
where (c.relnamespace = 'report'::regnamespace and c.relkind = 'v')
    or (c.relnamespace = 'input'::regnamespace and c.relname = any(%s))
"""
FUNCTIONS = """
select proname, pg_get_function_arguments(oid), pg_get_function_result(oid)
from pg_proc where pronamespace = 'report'::regnamespace
"""


def surface(db, run, studies, scratch):
    """`db` is the database in use, and holds the runs of the folder `studies`. `run` gives what a command prints."""
    parts = (python_names(), commands(), study_keys(), sql_objects(db), json_formats(db, run, studies, scratch))
    return {line for part in parts for line in part}


def python_names():
    for name in infraccs.__all__:
        thing = getattr(infraccs, name)
        yield f"python {name}"
        if dataclasses.is_dataclass(thing):
            yield from (f"python {name}.{field.name}" for field in dataclasses.fields(thing))
        if inspect.isfunction(thing):
            yield from _parameters(f"python {name}", thing)
        elif issubclass(thing, Exception):
            yield f"python {name} exits with {thing.exit_code}"
            yield from (f"python {name} is a {base.__name__}" for base in thing.__mro__[1:-2])
        else:
            for member, method in inspect.getmembers(thing, inspect.isfunction):
                if not member.startswith("_"):
                    yield from _parameters(f"python {name}.{member}", method)


def _parameters(prefix, function):
    parameters = inspect.signature(function).parameters.values()
    yield f"{prefix} requires ({', '.join(each.name for each in parameters if each.default is each.empty)})"
    for position, each in enumerate(parameters):
        if each.kind is not each.KEYWORD_ONLY:
            yield f"{prefix} argument {position} is {each.name}"
        if each.default is not each.empty:
            yield f"{prefix} takes {each.name} = {each.default!r}"


def commands(command=None, prefix="command infraccs"):
    command = command or get_command(app)
    types = get_type_hints(inspect.unwrap(command.callback)) if command.callback else {}
    arguments = [each for each in command.params if each.param_type_name == "argument"]
    required = []
    for each in command.params:
        names = [f"argument {arguments.index(each)}"] if each in arguments else [*each.opts, *each.secondary_opts]
        kind = types[each.name]
        if each.required:
            required.append(names[0])
        for name in names:
            yield f"{prefix} takes {name}"
            if not each.required:
                yield f"{prefix} takes {name} = {each.default}"
            if isinstance(kind, EnumType):
                yield from (f"{prefix} takes {name} {choice}" for choice in kind)
            if "list[" in str(kind):
                yield f"{prefix} takes {name} repeatedly"
    yield f"{prefix} requires ({', '.join(required)})"
    for name, inner in getattr(command, "commands", {}).items():
        yield from commands(inner, f"{prefix} {name}")


def study_keys():
    schema = Settings.model_json_schema()
    return _keys(schema, schema["$defs"], "")


def _keys(schema, definitions, key):
    prefix = f"key {key or '(top)'}"
    if "$ref" in schema:
        yield from _keys(definitions[schema["$ref"].rpartition("/")[2]], definitions, key)
    elif "default" in schema:
        yield f"{prefix} = {json.dumps(schema['default'])}"
    if schema.get("type", "null") != "null":
        yield f"{prefix} may be {schema['type']}"
    yield from (f"{prefix} may be {json.dumps(value)}" for value in schema.get("enum", ()))
    for inner in schema.get("anyOf", ()):
        yield from _keys(inner, definitions, key)
    if isinstance(schema.get("items"), dict):
        yield from _keys(schema["items"], definitions, f"{key}[]")
    if "properties" in schema:
        yield f"{prefix} requires ({', '.join(schema.get('required', ()))})"
        for name, inner in schema["properties"].items():
            yield from _keys(inner, definitions, f"{key}.{name}".lstrip("."))


def sql_objects(db):
    required = {f"input.{table}": [] for table in EDITABLE_TABLES}
    for relation, position, name, kind, is_required in db.execute(COLUMNS, [EDITABLE_TABLES]):
        yield f"sql {relation}.{name} is {kind}"
        if relation.startswith("report."):  # a user's view stays valid only if columns are added at the end
            yield f"sql {relation}.{name} is column {position}"
        elif is_required:
            required[relation].append(name)
    yield from (f"sql {table} requires ({', '.join(sorted(names))})" for table, names in required.items())
    for name, arguments, result in db.execute(FUNCTIONS):
        listed = arguments.split(", ")
        yield f"sql report.{name} requires ({', '.join(each for each in listed if ' DEFAULT ' not in each)})"
        yield from (f"sql report.{name} argument {position} is {each}" for position, each in enumerate(listed))
        yield from (f"sql report.{name} gives {each}" for each in re.sub(r"^TABLE\(|\)$", "", result).split(", "))
    for name in questions():
        yield from (f"query {name} gives {column.name}" for column in db.execute(statement_for(name)).description)


def json_formats(db, run, studies, scratch):
    plan, plot = Path(scratch) / "plan.json", Path(scratch) / "fit.png"
    [(old, new)] = db.execute("select min(run_id), max(run_id) from report.runs where study = 'given'")
    for name, arguments in {
        "compare": [old, new, "--json"],
        "fit-costs": [resources.STARTER / "costs.csv", "--plot", plot, "--json"],
        "read sinks": [studies / "sinks.csv", "--format", "json"],
        "read sources": [studies / "sources.csv", "--format", "json"],
        "runs": ["--format", "json"],
        "jobs": ["--format", "json"],
        "schedule list": ["--format", "json"],
    }.items():
        yield from _paths(json.loads(run(*name.split(), *arguments)), f"json {name}: ")
    run("solve", studies / "network.json", "--out", plan, "--set", "solver.method=plain")
    yield from _paths(json.loads(plan.read_text(encoding="utf-8")), "json solve: ")


def _paths(value, path):
    yield path.strip()
    if isinstance(value, dict):
        for key, inner in value.items():
            yield from _paths(inner, f"{path}.{key}")
    elif isinstance(value, list):
        for inner in value:
            yield from _paths(inner, f"{path}[]")
