"""The years that each step stands for, and warnings of years that fall inside one."""

from collections.abc import Container, Iterable, Iterator, Sequence
from math import ceil
from typing import NamedTuple

from infraccs.messages.wording import some_of


class Steps(NamedTuple):
    """Whatever holds in the year in which a step begins holds throughout it."""

    years: Sequence[int]
    tail_years: float

    @property
    def span_years(self) -> list[float]:
        return [end - start for start, end in zip(self.years, [*self.years[1:], self._end], strict=True)]

    @property
    def _end(self) -> float:
        return self.years[-1] + self.tail_years

    def is_inside(self, year: int) -> bool:
        return self.years[0] < year < self._end and year not in self.years

    def late_starts(
        self, key: str, starts: Iterable[tuple[str, int | None]], unused: Container[str] = ()
    ) -> Iterator[str]:
        """`starts` are names, each with any first year. The `unused` close before the next step."""
        found = [(name, year) for name, year in starts if year is not None and self.is_inside(year)]
        effects = [
            f"{name} starts in {year} but never counts"
            if name in unused or year > self.years[-1]
            else f"{name} starts in {year} but counts only from {self._next(year)}"
            for name, year in found
        ]
        return self._warning(key, effects, [year for _, year in found])

    def late_ends(self, key: str, ends: Iterable[tuple[str, int]]) -> Iterator[str]:
        """`ends` are names, each with its last year."""
        found = [(name, year) for name, year in ends if self.is_inside(year + 1)]
        effects = [
            f"{name} closes in {year} but counts until {(self._next(year) or ceil(self._end)) - 1}"
            for name, year in found
        ]
        return self._warning(key, effects, [year + 1 for _, year in found])

    def early_deadlines(self, key: str, deadlines: Iterable[tuple[str, int | None]]) -> Iterator[str]:
        """`deadlines` are names, each with any year by which it must be built."""
        found = [(name, year) for name, year in deadlines if year is not None and self.is_inside(year)]
        effects = [f"{name} is due in {year} but built by {self._previous(year)}" for name, year in found]
        return self._warning(key, effects, [year for _, year in found])

    def unused_values(self, key: str, values: dict[int, float]) -> Iterator[str]:
        """`values` are by year, and have one for each step."""
        found = [year for year in sorted(values) if self.is_inside(year)]
        found = [year for year in found if values[year] != values[self._previous(year)]]
        effects = [f"the value for {year} gives way to that for {self._previous(year)}" for year in found]
        return self._warning(key, effects, found)

    def _next(self, year: int) -> int | None:
        return next((step for step in self.years if step > year), None)

    def _previous(self, year: int) -> int:
        return max(step for step in self.years if step <= year)

    def _warning(self, key: str, effects: list[str], to_add: list[int]) -> Iterator[str]:
        if not effects:
            return
        advice = f"Add {some_of(sorted(set(to_add)))} to years"
        if max(to_add) > self.years[-1]:  # the tail would otherwise move with the last step
            advice += f", and set storage.tail_years to {self._end - max(to_add):g} to end the study when it does now"
        yield f"{key}: a year falls inside a step, so {some_of(effects, 5)}. {advice}."
