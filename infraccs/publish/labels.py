"""What runs are called on the page, in the figures and in their files' names."""

import re
import unicodedata
from collections.abc import Callable

from infraccs.results.runs import Run

LONGEST_NAME = 36
LONGEST_STEM = 50  # at four bytes a character, within what file systems allow


def run_labels(runs: list[Run], shorten: Callable[[str], str] = str) -> list[str]:
    """The scenario, with the study and the version where they are needed to tell the runs apart."""
    several_studies = len({run.study for run in runs}) > 1
    scenarios = [(run.study, run.scenario) for run in runs]
    names = [
        (f"{shorten(run.study)} / " if several_studies else "")
        + shorten(run.scenario)
        + (f" v{run.version}" if scenarios.count((run.study, run.scenario)) > 1 else "")
        for run in runs
    ]
    return [
        f"{name} (run {run.run_id})" if names.count(name) > 1 else name for name, run in zip(names, runs, strict=True)
    ]


def short_labels(runs: list[Run]) -> list[str]:
    return run_labels(runs, _short)


def file_stems(runs: list[Run]) -> list[str]:
    """Letters, digits, - and _ only, and distinct even where a file system ignores case."""
    stems = [re.sub(r"[^\w-]+", "_", unicodedata.normalize("NFKC", label)).strip("_-") for label in short_labels(runs)]
    stems = [stem[:LONGEST_STEM] or "scenario" for stem in stems]
    if len({stem.casefold() for stem in stems}) == len(stems):
        return stems
    return [f"run{run.run_id}_{stem}" for run, stem in zip(runs, stems, strict=True)]


def _short(name: str) -> str:
    text = "".join(letter if letter.isprintable() else " " for letter in name)
    return text if len(text) <= LONGEST_NAME else text[: LONGEST_NAME - 1] + "…"
