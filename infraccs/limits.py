"""The largest problems that are taken on. docs/limits.md states them."""

MOST_YEARS = 100
MOST_NODES = 20_000
