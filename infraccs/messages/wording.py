"""Phrases that messages share."""

from collections.abc import Sequence


def some_of(items: Sequence[object], max_shown: int = 8) -> str:
    """A list for a message, cut short where it is long."""
    shown = ", ".join(map(str, items[:max_shown]))
    return f"{shown} and {len(items) - max_shown:,} more" if len(items) > max_shown else shown


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
