"""Sharing what is captured: a region's total over its countries, and a country's over its source nodes."""

from collections.abc import Mapping, Sequence

import numpy as np
from numpy.typing import ArrayLike

from infraccs.capture.projects import place_projects
from infraccs.errors import InputError

__all__ = ["place_projects", "share_by_country", "share_region"]

# A kilogram a year: projects of 0.1 and 0.2 neither exceed a total of 0.3 nor leave a crumb to build a pipe for.
TOLERANCE_MTPA = 1e-9


def share_by_country(
    years: Sequence[int],
    totals_mtpa: Mapping[str, np.ndarray],
    node_country: ArrayLike,
    node_emissions_mtpa: ArrayLike,
    project_mtpa: np.ndarray,
    min_node_mtpa: float,
) -> np.ndarray:
    """Capture by source node and year. Projects count towards their country's total, and are in the result.

    A country without a total captures only its projects.
    """
    countries = np.asarray(node_country, dtype=str)
    emissions = np.asarray(node_emissions_mtpa, dtype=float)
    projects = np.asarray(project_mtpa, dtype=float).reshape(len(countries), len(years))
    captured = projects.copy()
    for country, totals in totals_mtpa.items():
        nodes = np.flatnonzero(countries == country)
        for step, (year, total) in enumerate(zip(years, totals, strict=True)):
            named = projects[nodes, step]
            check_country(country, year, total, named)
            captured[nodes, step] += share_by_size(total - named.sum(), emissions[nodes], named, min_node_mtpa)
    return captured


def share_region(
    years: Sequence[int],
    total_mtpa: np.ndarray,
    baseline_mtpa: Mapping[str, np.ndarray],
    node_country: ArrayLike,
    node_emissions_mtpa: ArrayLike,
    project_mtpa: np.ndarray,
    min_node_mtpa: float,
) -> dict[str, np.ndarray]:
    """National totals by year, for every country with a source node or a baseline.

    A country captures at least the larger of its baseline and its projects, and its share of the rest on top.
    """
    countries, index = np.unique(np.asarray(node_country, dtype=str), return_inverse=True)
    emissions = np.bincount(index, np.asarray(node_emissions_mtpa, dtype=float))
    projects = np.zeros((len(countries), len(years)))
    np.add.at(projects, index, np.reshape(project_mtpa, (len(index), len(years))))
    national = {country: np.array(baseline, dtype=float) for country, baseline in baseline_mtpa.items()}
    for country, named in zip(countries.tolist(), projects, strict=True):
        national[country] = np.maximum(national.get(country, 0.0), named)
    for step, (year, total) in enumerate(zip(years, total_mtpa, strict=True)):
        floors = {country: totals[step] for country, totals in national.items()}
        check_region(year, total, floors, has_sources=bool(countries.size))
        shares = share_by_size(total - sum(floors.values()), emissions, projects[:, step], min_node_mtpa)
        for country, share in zip(countries.tolist(), shares, strict=True):
            national[country][step] += share
    return dict(sorted(national.items()))


def share_by_size(
    rest_mtpa: float, emissions_mtpa: np.ndarray, project_mtpa: np.ndarray, min_mtpa: float
) -> np.ndarray:
    """Share by emissions among as many of the largest emitters as can each get `min_mtpa`."""
    shares = np.zeros(len(emissions_mtpa))
    if rest_mtpa <= TOLERANCE_MTPA:
        return shares
    weight = emissions_mtpa if emissions_mtpa.any() else np.ones(len(emissions_mtpa))
    largest_first = np.lexsort((-project_mtpa, -weight))
    # What each would get as the smallest one kept. It only falls along the order, so no loop of drops is needed.
    as_last_mtpa = rest_mtpa * weight[largest_first] / np.cumsum(weight[largest_first])
    kept = largest_first[as_last_mtpa >= min_mtpa - TOLERANCE_MTPA]
    if kept.size:
        shares[kept] = rest_mtpa * (weight[kept] / weight[kept].sum())
    else:
        shares[largest_first[np.argmax(project_mtpa[largest_first])]] = rest_mtpa
    return shares


def check_country(country: str, year: int, total_mtpa: float, project_mtpa: np.ndarray) -> None:
    if project_mtpa.sum() > total_mtpa + TOLERANCE_MTPA:
        raise InputError(
            f"the projects in {country} capture {project_mtpa.sum():.10g} Mt/y in {year}, more than its total of "
            f"{total_mtpa:.10g} Mt/y. The total includes projects: raise it, or make them smaller or later."
        )
    if total_mtpa > TOLERANCE_MTPA and not project_mtpa.size:
        raise InputError(
            f"{country} captures {total_mtpa:.10g} Mt/y in {year} but has no source. "
            "Add a source or a project there, or set its capture to 0."
        )


def check_region(year: int, total_mtpa: float, floors_mtpa: Mapping[str, float], has_sources: bool) -> None:
    fixed_mtpa = sum(floors_mtpa.values())
    if fixed_mtpa > total_mtpa + TOLERANCE_MTPA:
        parts = ", ".join(f"{country} {floor:.10g}" for country, floor in sorted(floors_mtpa.items()) if floor > 0)
        raise InputError(
            f"baselines and projects come to {fixed_mtpa:.10g} Mt/y in {year} ({parts}), more than the region's "
            f"total of {total_mtpa:.10g} Mt/y. The total includes them: raise it, or lower them."
        )
    if total_mtpa > TOLERANCE_MTPA and not has_sources:
        raise InputError(
            f"the region captures {total_mtpa:.10g} Mt/y in {year} but has no source. Add a source or a project."
        )
