"""Labelled data. A table's columns declare their dimensions and units, and all that is generic follows from that."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, fields, replace
from typing import Any, ClassVar, NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike


class Unit(NamedTuple):
    """The powers of mass and of money in a quantity."""

    mass: int = 0
    money: int = 0


NUMBER = Unit()
MASS = Unit(mass=1)
MONEY = Unit(money=1)
MONEY_PER_MASS = Unit(mass=-1, money=1)


class Scale(NamedTuple):
    """Factors on all masses and on all money."""

    mass: float = 1.0
    money: float = 1.0

    def of(self, unit: Unit) -> float:
        return self.mass**unit.mass * self.money**unit.money


class Column(NamedTuple):
    kind: type
    default: Any
    unit: Unit
    by_year: bool
    refers_to: str | None


def column(
    kind: type = float, default: Any = ..., unit: Unit = NUMBER, by_year: bool = False, refers_to: str | None = None
) -> Any:
    """An array with a value for each row, or for each row and year. `refers_to` names the dimension that it indexes."""
    return field(metadata={"column": Column(kind, default, unit, by_year, refers_to)})


@dataclass(frozen=True, kw_only=True, eq=False)
class Table:
    """A table without rows is false."""

    DIMENSION: ClassVar[str]
    """What a row is."""

    @classmethod
    def columns(cls) -> Iterator[tuple[str, Column]]:
        return ((each.name, each.metadata["column"]) for each in fields(cls))

    @classmethod
    def of(cls, rows: int, steps: int, /, **values: ArrayLike | Sequence[Any] | None) -> Self:
        """Values are broadcast to their column's shape. A column that is left out takes its default."""
        arrays = {}
        for name, spec in cls.columns():
            value = values.pop(name, spec.default)
            if value is ... and rows:
                raise TypeError(f"{cls.__name__} needs the column {name}")
            array: np.ndarray = np.empty((rows, steps) if spec.by_year else rows, dtype=spec.kind)
            if rows:
                array[...] = value
            arrays[name] = array
        if values:
            raise TypeError(f"{cls.__name__} has no column {', '.join(values)}")
        return cls(**arrays)

    def __len__(self) -> int:
        return len(getattr(self, fields(self)[0].name))

    def changed(self, **values: ArrayLike | Sequence[Any] | None) -> Self:
        """A copy with other values in some columns, which are broadcast too."""
        arrays = {name: np.empty_like(getattr(self, name)) for name in values}
        for name, array in arrays.items():
            array[...] = values[name]
        return replace(self, **arrays)

    def select(self, rows: np.ndarray) -> Self:
        return replace(self, **{name: getattr(self, name)[rows] for name, _ in self.columns()})

    def scaled(self, scale: Scale) -> Self:
        with_units = [(name, spec.unit) for name, spec in self.columns() if spec.unit != NUMBER]
        return replace(self, **{name: getattr(self, name) * scale.of(unit) for name, unit in with_units})

    def shifted(self, offsets: dict[str, int]) -> Self:
        """For where other rows come to stand before those that this table refers to."""
        references = [(name, spec.refers_to) for name, spec in self.columns() if spec.refers_to]
        return replace(self, **{name: getattr(self, name) + offsets[target] for name, target in references})

    @classmethod
    def stacked(cls, tables: Sequence[Self]) -> Self:
        return cls(**{name: np.concatenate([getattr(table, name) for table in tables]) for name, _ in cls.columns()})
