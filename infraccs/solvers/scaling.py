"""Solvers' tolerances are absolute, so they work in units that make amounts and costs of a usual size."""

import math

import numpy as np

from infraccs.model.problem import Problem
from infraccs.model.table import Scale

MIN_TOTAL_CAPTURE = 64
TYPICAL_PIPE_COST = 16


def fitted_scale(problem: Problem) -> Scale:
    """The factors are powers of two, so nothing is rounded. Mass is never scaled down: the audit counts tonnes."""
    total = problem.needs.total_mtpa.max()
    costs = problem.objective["built"] + problem.objective["added"] * total / len(problem.nodes)
    typical = np.median(costs[costs > 0]) if (costs > 0).any() else 0
    return Scale(max(power_of_two(MIN_TOTAL_CAPTURE, total), 1), power_of_two(TYPICAL_PIPE_COST, typical))


def power_of_two(wanted: float, size: float) -> float:
    """The factor that brings the size nearest to that wanted."""
    return 2.0 ** min(round(math.log2(wanted) - math.log2(size)), 60) if size > 0 else 1.0
