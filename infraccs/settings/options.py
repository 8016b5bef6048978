"""The study's keys that go straight to the model, as `model.parameters.options`."""

from typing import Any, get_args

from pydantic.fields import FieldInfo

from .section import Section


class _ForModel:
    pass


FOR_MODEL = _ForModel()
"""Marks a key, or a section with all its keys, as in `budget: Annotated[Money | None, FOR_MODEL]`."""


def model_options(section: Section, prefix: str = "", all_marked: bool = False) -> dict[str, Any]:
    """The marked keys that are set, by dotted name and in JSON's types."""
    options: dict[str, Any] = {}
    for name, field in type(section).model_fields.items():
        key = prefix + (field.alias or name)
        value = getattr(section, name)
        is_marked = all_marked or _is_marked(field)
        if isinstance(value, Section):
            options |= model_options(value, f"{key}.", is_marked)
        elif is_marked and value is not None:
            [options[key]] = section.model_dump(mode="json", include={name}, exclude_none=True).values()
    return options


def _is_marked(field: FieldInfo) -> bool:
    return any(_holds_marker(part) for part in (*field.metadata, field.annotation))


def _holds_marker(kind: Any) -> bool:
    # In `Annotated[Money, FOR_MODEL] | None`, pydantic leaves the marker inside the union.
    return isinstance(kind, _ForModel) or any(map(_holds_marker, get_args(kind)))
