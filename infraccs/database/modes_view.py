"""Writes the table of modes as the view `model.modes`, which the files of `db/` build on."""

from psycopg import sql

from infraccs.model.modes import MODES, Mode

from .statements import statements_beside

SQL = statements_beside(__file__)


def modes_view() -> str:
    rows = [_row(position, mode) for position, mode in enumerate(MODES.values(), start=1)]
    columns = sql.SQL(", ").join(map(sql.Identifier, rows[0]))
    values = sql.SQL(",\n").join(map(_as_values, rows))
    return SQL["create"].format(columns=columns, values=values).as_string()


def _as_values(row: dict[str, object]) -> sql.Composed:
    return sql.SQL("({})").format(sql.SQL(", ").join(map(sql.Literal, row.values())))


def _row(position: int, mode: Mode) -> dict[str, object]:
    # A view that others use can gain columns only at its end.
    return {
        "mode": mode.name,
        "position": position,
        "label": mode.label,
        "family": mode.family.name,
        "cost_item": mode.family.cost_item,
        "section": mode.family.section,
        "is_new_pipe": mode.is_new_pipe,
        "is_existing": mode.is_existing,
        "is_pipeline": mode.is_pipeline,
        "is_voyage": mode.is_voyage,
        "is_loading": mode.is_loading,
        "is_unloading": mode.is_unloading,
        "is_one_way": mode.is_one_way,
    }
