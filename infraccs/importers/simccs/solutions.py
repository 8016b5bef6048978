"""The length of the project and the recovery factor, which a scenario records only in its solutions."""

import math
import re
from pathlib import Path

from infraccs.errors import InputError
from infraccs.files.text import read_text

from .files import find

USUAL = (30.0, 0.1)  # what SimCCS's window starts with


def read_terms(scenario: Path, notes: list[str], known_years: float = 0) -> tuple[float, float]:
    """Those of the stored solutions, if they agree. Periods give the length, and each has a solution of its own."""
    results = find(scenario, "Results")
    folders = [*results.glob("*"), *(results.glob("*/*") if known_years else [])] if results else []
    files = [find(folder, "solution.csv") for folder in folders]
    stated = {terms for file in files if file and (terms := _terms(file, known_years))}
    usual = (known_years or USUAL[0], USUAL[1])
    if len(stated) > 1:
        notes.append(
            f"The scenario's solutions differ in project length or recovery factor, so the study has {usual[0]:g} "
            f"years and {usual[1]:g}: check [storage] and [finance]."
        )
    return stated.pop() if len(stated) == 1 else usual


def _terms(path: Path, known_years: float) -> tuple[float, float] | None:
    """A solution is no input, so one that cannot be read is passed over."""
    try:
        stated = dict(re.findall(r"^(Project Length|CRF),([^,\n]*)", read_text(path), re.MULTILINE))
        years, factor = (float(stated.get(key, math.nan)) for key in ("Project Length", "CRF"))
    except (InputError, ValueError):
        return None
    years = known_years or years
    return (years, factor) if 0 < years <= 1000 and 0 < factor <= 2 else None
