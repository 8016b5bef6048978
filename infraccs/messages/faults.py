"""Gathers what is wrong with a file, so that the user hears all of it at once and in plain words."""

from collections.abc import Iterable, Mapping
from difflib import get_close_matches
from pathlib import Path
from typing import Any

from infraccs.errors import InputError

MAX_SHOWN = 20

_WORDING = {
    "missing": "is required: add it",
    "extra_forbidden": "is not a known key: correct or remove it",
    "float_type": "must be a number, without quotes or a unit",
    "finite_number": "must be a finite number",
    "int_type": "must be a whole number, without quotes",
    "string_type": "must be text in quotes",
    "bool_type": "must be true or false",
    "list_type": "must be a list in square brackets",
    "tuple_type": "must be a list in square brackets",
    "model_type": "must be a table of keys and values",
    "greater_than": "must be more than {gt:g}",
    "greater_than_equal": "must be at least {ge:.12g}",
    "less_than": "must be less than {lt:g}",
    "less_than_equal": "must be at most {le:.12g}",
    "too_short": "must list at least {min_length}",
    "too_long": "must list at most {max_length}",
    "literal_error": "must be one of {expected}",
}


class Faults:
    """The faults of one file, each once and in the order found."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self._found: dict[str, None] = {}

    def add(self, where: str, what: str) -> None:
        self._found[f"{where}: {what}"] = None

    def raise_if_any(self) -> None:
        found = list(self._found)
        if len(found) == 1:
            raise InputError(f"{self.path}: {found[0]}")
        if found:
            more = [f"and {len(found) - MAX_SHOWN} more"] if len(found) > MAX_SHOWN else []
            raise InputError("\n  ".join([f"{self.path} has {len(found)} faults:", *found[:MAX_SHOWN], *more]))


def shown(value: object) -> str:
    """A value as a message quotes it."""
    text = str(value).lower() if isinstance(value, bool) else repr(value)
    return text if len(text) <= 60 else text[:57] + "..."


def nearest(word: str, choices: Iterable[str], cutoff: float = 0.6) -> str | None:
    """The choice that the word is most likely a slip for, if any is close."""
    by_lower = {choice.lower(): choice for choice in choices}
    matches = get_close_matches(word.lower(), by_lower, n=1, cutoff=cutoff)
    return by_lower[matches[0]] if matches else None


def explain(error: Mapping[str, Any]) -> str:
    """One of pydantic's validation errors, for someone who edits a file and not a program."""
    if error["type"] == "value_error":
        return f"{error['ctx']['error']}."
    wording = _WORDING.get(error["type"])
    text = wording.format(**error.get("ctx", {})) if wording else error["msg"]
    if error["type"] in ("missing", "extra_forbidden"):
        return f"{text}."
    return f"{text}; it is {shown(error['input'])}."
