"""Phrases that messages share."""

from collections.abc import Sequence


def some_of(items: Sequence[object], most: int = 8) -> str:
    """A list for a message, cut short where it is long."""
    shown = ", ".join(map(str, items[:most]))
    return f"{shown} and {len(items) - most:,} more" if len(items) > most else shown


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
