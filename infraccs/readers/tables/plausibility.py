"""Notices figures that no real site has, which mostly means that their unit is not the one assumed."""

import logging
import re
from collections.abc import Mapping
from fractions import Fraction
from statistics import median_low
from typing import NamedTuple

from infraccs.messages.faults import shown
from infraccs.messages.wording import some_of
from infraccs.readers.tables.table import Table

log = logging.getLogger(__name__)


class Sizes(NamedTuple):
    """Generous bounds on real figures, in our units."""

    of: str
    unit: str
    min_largest: float
    """A table's largest figure is at least this."""
    max_median: float
    max_figure: float


# The largest plants emit about 50 Mt/y, and the largest formations are put at some 100,000 Mt.
PLANT = Sizes("a site", "Mt/y", 0.001, 25, 150)
STORE = Sizes("a storage site", "Mt", 0.01, 30_000, 1e6)
INJECTION = Sizes("a storage site", "Mt/y", 0.001, 300, 20_000)
WELL = Sizes("a well", "Mt/y", 0.0005, 15, 50)
COUNTRY = Sizes("a country", "Mt/y", 0.001, 1000, 5000)
PIPELINE = Sizes("a pipeline", "Mt/y", 0.001, 150, 500)
BY_KEY = {
    **dict.fromkeys(("emissions_mtpa", "max_capture_mtpa", "capture_mtpa"), PLANT),
    "capacity_mt": STORE,
    "injectivity_mtpa": INJECTION,
    "well_rate_mtpa": WELL,
    "capacity_mtpa": PIPELINE,
    **dict.fromkeys(("capital_cost", "conversion_cost"), Sizes("a site or a pipeline", "million", 0, 30_000, 1e6)),
    "fixed_cost": Sizes("a site", "million a year", 0, 5000, 1e6),
    **dict.fromkeys(("well_cost", "well_fixed_cost"), Sizes("a well", "million", 0, 2000, 1e6)),
}
_UNITS = {"kg": Fraction(1, 10**9), "t": Fraction(1, 10**6), "kt": Fraction(1, 1000), "Mt": Fraction(1)}


def seems_in_another_unit(figures: Mapping[int, float], sizes: Sizes) -> bool:
    """Whether the column as a whole is amiss, and not just a few of its rows."""
    positive = [figure for figure in figures.values() if figure > 0]
    if not positive:
        return False
    too_large = sum(figure > sizes.max_figure for figure in positive)
    is_large = median_low(positive) > sizes.max_median or too_large > max(1, len(positive) / 10)
    return is_large or max(positive) < sizes.min_largest


def fitting_units(written: Mapping[int, float], sizes: Sizes) -> str:
    """The units in which the figures as written would be plausible, for a message."""
    fits = [
        name
        for name, mt in _UNITS.items()
        if not seems_in_another_unit({row: figure * float(mt) for row, figure in written.items()}, sizes)
    ]
    if len(fits) > 1:
        return f"another unit ({', '.join(fits[:-1])} or {fits[-1]} would fit, so look up which)"
    return f"another unit, such as {fits[0]}" if fits else "another unit"


def check(table: Table, at: int, figures: Mapping[int, float], sizes: Sizes, advice: str, may_refuse: bool) -> None:
    """`figures` are in our unit, by row. `advice` is for a column in another unit."""
    header = table.header[at]
    positive = {row: figure for row, figure in figures.items() if figure > 0}
    if seems_in_another_unit(positive, sizes):
        largest = max(positive.values())
        size = "small" if largest < sizes.min_largest else "large"
        what = f"its figures, up to {_amount(largest)} {sizes.unit}, are too {size} for {sizes.of}. {advice}."
        impossible = [
            figure for figure in positive.values() if figure > sizes.max_figure and not _means_no_limit(figure)
        ]
        if may_refuse and sizes is STORE and 2 * len(impossible) > len(positive):
            table.faults.add(f"column {shown(header)}", what)
        else:
            log.warning("%s: column %r: %s", table.path, header, what)
    elif rows := [
        str(row) for row, figure in positive.items() if figure > sizes.max_figure and not _means_no_limit(figure)
    ]:
        log.warning(
            "%s: row%s %s, column %r: over %s %s is too large for %s. Check the figure.",
            *(
                table.path,
                "s" * (len(rows) > 1),
                some_of(rows),
                header,
                _amount(sizes.max_figure),
                sizes.unit,
                sizes.of,
            ),
        )


def _means_no_limit(figure: float) -> bool:
    """As 1e9 or 9999999 may, which a modeller writes on purpose."""
    return bool(re.fullmatch(r"[1-9]0{6,}|9{6,}", f"{figure:.0f}"))


def _amount(figure: float) -> str:
    return f"{figure:,.0f}" if figure >= 1000 else f"{figure:.3g}"
