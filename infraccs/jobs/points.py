"""The points of a sweep: a grid of values, or a seeded sample."""

import itertools
import math
import random
import re
import tomllib
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from infraccs.errors import InputError
from infraccs.messages.arguments import PARAMETERS, Spelling
from infraccs.messages.faults import shown
from infraccs.settings.layers import KEYS
from infraccs.settings.study import toml_value

MAX_POINTS = 10_000
NUMBER = r"[-+]?(?:\d+(?:\.\d+)?|\.\d+)(?:[eE][-+]?\d+)?"


class Range(NamedTuple):
    low: float
    high: float


Choices = Sequence[Any] | Range


def parse_variations(texts: Sequence[str], spelling: Spelling = PARAMETERS) -> dict[str, Choices]:
    """From `KEY=V1,V2,…` or `KEY=LOW..HIGH`."""
    variations: dict[str, Choices] = {}
    for text in texts:
        key, _, values = (part.strip() for part in text.partition("="))
        if not key or not values or key in variations:
            raise InputError(
                f"{spelling.vary} {shown(text)}: give each key once, with its values, as in "
                "finance.discount_rate=0.03,0.05 or capture.scale=0.5..1.5."
            )
        if ends := re.fullmatch(rf"({NUMBER})\s*(?:\.\.|:)\s*({NUMBER})", values):
            variations[key] = Range(float(ends[1]), float(ends[2]))
        else:
            variations[key] = _listed(values)
    return variations


def _listed(values: str) -> list[Any]:
    try:
        return tomllib.loads(f"values = [{values}]")["values"]
    except (ValueError, RecursionError):
        return [toml_value(value.strip()) for value in values.split(",")]


def points_of(
    variations: Mapping[str, Choices], samples: int | None, seed: int, spelling: Spelling = PARAMETERS
) -> list[dict[str, Any]]:
    """Without repeats. A sample is a Latin hypercube: each key's values cover its range or list evenly."""
    if not variations or "name" in variations:
        raise InputError("Give at least one key to vary, other than name, such as capture.scale.")
    for key, choices in variations.items():
        _check_choices(key, choices, samples, spelling)
    if (count := samples or math.prod(map(len, variations.values()))) > MAX_POINTS:
        raise InputError(
            f"The sweep has {count:,} points, and the limit is {MAX_POINTS:,}. Draw fewer with {spelling.samples}."
        )
    if samples:
        rows = list(zip(*(_sample(key, choices, samples, seed) for key, choices in variations.items()), strict=True))
    else:
        rows = list(itertools.product(*variations.values()))
    points = (dict(zip(variations, map(_whole_if_so, row), strict=True)) for row in rows)
    return list({repr(point): point for point in points}.values())


def _check_choices(key: str, choices: Choices, samples: int | None, spelling: Spelling) -> None:
    where = f"{spelling.vary} {key}"
    if not choices:
        raise InputError(f"{where} has no values. List some.")
    if not isinstance(choices, Range):
        return
    if not math.isfinite(choices.high - choices.low):
        raise InputError(f"{where}: the range is too wide. Give it finite ends.")
    if choices.low >= choices.high:
        raise InputError(f"{where}: a range needs its low end first, and a higher one after it.")
    if not samples:
        raise InputError(f"{where}: a range is sampled. Add {spelling.samples} to say how many runs, or list values.")


def _whole_if_so(value: Any) -> Any:
    """A point's values name its scenario, and 1.0 must find the run of 1."""
    return int(value) if isinstance(value, float) and value.is_integer() and abs(value) < 1e15 else value


def _sample(key: str, choices: Choices, count: int, seed: int) -> list[Any]:
    # Only random() is promised to give the same numbers in every Python, and a sweep must resume after an upgrade.
    draw = random.Random(f"{seed} {key}").random
    shares = sorted(((k + draw()) / count for k in range(count)), key=lambda _: draw())
    if not isinstance(choices, Range):
        return [choices[int(share * len(choices))] for share in shares]
    low, high = choices
    if key in KEYS and re.search(r"\bint\b", str(KEYS[key].annotation)) and "float" not in str(KEYS[key].annotation):
        return [math.floor(low + share * (high + 1 - low)) for share in shares]
    digits = 5 - math.floor(math.log10(high - low))
    return [round(low + share * (high - low), digits) for share in shares]
